/** The files that the user has open. Plain data, so that it can be stored and sent to a worker. */

export interface Workspace {
  /** Of the example, or of the folder or file that was dropped. */
  readonly title: string;
  /** The name of the study, deck or particle file that is run or shown. */
  readonly entry: string;
  /** By their paths, with `/` between folders. */
  readonly files: Readonly<Record<string, Uint8Array>>;
}

export function withFile(workspace: Workspace, name: string, content: Uint8Array): Workspace {
  return { ...workspace, files: { ...workspace.files, [name]: content } };
}
