/** What the page has to say about opening and storing, in bars across it. */
import type { JSX } from "preact";
import { listed } from "../opening/intake.ts";
import type { Session } from "../session.ts";

export function Notices({ session }: { readonly session: Session }): JSX.Element {
  const { notices, project } = session.state;
  const stale = [...new Set(project?.stale.map(({ name }) => name))];
  return (
    <div class="notices" aria-live="polite">
      {stale.length > 0 && (
        <div class="notice warning">
          <p>{listed(stale)} changed since you edited it here. You see the new version.</p>
          <button type="button" class="link" onClick={() => session.settleStale("restore")}>
            Use my version
          </button>
          <button type="button" class="link" onClick={() => session.settleStale("discard")}>
            Discard my edits
          </button>
        </div>
      )}
      {Object.entries(notices).map(
        ([topic, notice]) =>
          notice && (
            <div key={topic} class={`notice ${notice.severity}`}>
              <p>{notice.text}</p>
              {notice.action && (
                <button type="button" class="link" onClick={notice.action.act}>
                  {notice.action.label}
                </button>
              )}
              <button type="button" class="link dismiss" onClick={() => session.tell(topic, undefined)}>
                Dismiss
              </button>
            </div>
          ),
      )}
    </div>
  );
}
