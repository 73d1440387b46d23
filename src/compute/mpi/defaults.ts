/** Settings for the MPI library, which reads them from the environment as it starts. The user's own come first. */
import type { Launch } from "./launcher.ts";

export function setDefaults({ size }: Launch, environment: Record<string, string | undefined>): void {
  // UCX tries out its hooks on memory by growing and shrinking the C heap. Where V8's code lies right behind the heap, the
  // growing fails and the shrinking cuts off a page that is in use.
  environment.UCX_MEM_EVENTS ??= "no";
  const onOneHost = environment.OMPI_COMM_WORLD_LOCAL_SIZE === String(size);
  if (!onOneHost || ["pml", "btl", "mtl"].some((layer) => `OMPI_MCA_${layer}` in environment)) return;
  // Looking for network cards takes Open MPI a fifth of a second, and ranks on one host need none.
  environment.OMPI_MCA_pml = "ob1";
  environment.OMPI_MCA_btl = "self,vader";
  // A copy by the kernel pins every page of a message, which costs more than two copies through a buffer in the cache.
  environment.OMPI_MCA_btl_vader_single_copy_mechanism ??= "none";
}
