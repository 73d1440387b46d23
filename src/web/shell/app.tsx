/** The whole page: the welcome view, or the input that is open. */
import type { JSX } from "preact";
import { useCallback, useEffect } from "preact/hooks";
import { DropTarget } from "../opening/drop-target.tsx";
import type { Offered } from "../opening/intake.ts";
import type { Session } from "../session.ts";
import { Notices } from "./notices.tsx";
import { Welcome } from "./welcome.tsx";
import { Workbench } from "./workbench.tsx";
import "./app.css";

export function App({ session }: { readonly session: Session }): JSX.Element {
  const { project, isLoading } = session.state;
  const onOffer = useCallback((offered: Promise<Offered[]>) => session.receive(offered), [session]);
  const title = project?.workspace.title;
  useEffect(() => {
    document.title = title === undefined ? "Beamlet" : `${title} – Beamlet`;
  }, [title]);
  return (
    <div class="app" aria-busy={isLoading}>
      {project && <Workbench key={project.id} session={session} project={project} />}
      {!project && <Notices session={session} />}
      {!project && (isLoading ? <p class="loading">Opening…</p> : <Welcome session={session} />)}
      <DropTarget onOffer={onOffer} />
    </div>
  );
}
