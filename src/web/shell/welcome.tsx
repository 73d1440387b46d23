/** The first view: what this is, the examples, and a place for one's own files. */
import type { JSX } from "preact";
import { choose } from "../opening/offers.ts";
import type { Session } from "../session.ts";
import { examples } from "../sources.ts";
import { Logo } from "./logo.tsx";
import "./welcome.css";

interface Props {
  readonly session: Session;
}

const WHEN: Intl.DateTimeFormat = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

function Recent({ session }: Props): JSX.Element {
  const { kept, served } = session.state;
  const opened = kept.filter(([id]) => id.startsWith("opened/"));
  return (
    <ul class="recent" aria-label="Opened before">
      {served !== undefined && (
        <li>
          <a href={location.pathname}>{served}</a>
          <span>the served folder</span>
        </li>
      )}
      {opened.map(([id, { title, time, edits }]) => (
        <li key={id}>
          <a href={`#${id}`}>{title}</a>
          <span>
            {edits.length > 0 ? "edited" : "opened"} {WHEN.format(time)}
          </span>
          <button type="button" class="link" aria-label={`Remove ${title}`} onClick={() => session.forget(id)}>
            Remove
          </button>
        </li>
      ))}
    </ul>
  );
}

export function Welcome({ session }: Props): JSX.Element {
  const edited = session.state.kept.flatMap(([id, { edits }]) => (edits.length > 0 ? id : []));
  const ask = (kind: "files" | "folder"): void => choose(kind, (offered) => session.receive(offered));
  return (
    <main class="welcome">
      <header>
        <h1>
          <Logo />
        </h1>
        <p class="lead">Follow a particle beam from the cathode to the light it makes, here in your browser.</p>
      </header>
      <section>
        <h2>Start with an example</h2>
        <div class="cards">
          {examples().map(({ id, title, description }) => (
            <a key={id} class="card" href={`#example/${id}`}>
              <strong>
                {title} {edited.includes(`example/${id}`) && <small>edited</small>}
              </strong>
              <span>{description}</span>
            </a>
          ))}
        </div>
      </section>
      <section>
        <h2>Or open your own</h2>
        <div class="drop-zone">
          <strong>Drop files or a folder here</strong>
          <p>An IMPACT-T folder, a Genesis deck with its lattice, a study with its files, or a particle file.</p>
          <div>
            <button type="button" class="button" onClick={() => ask("files")}>
              Choose files…
            </button>
            <button type="button" class="button" onClick={() => ask("folder")}>
              Choose a folder…
            </button>
          </div>
          <p>Nothing leaves your machine: files are read and run in this browser.</p>
        </div>
        <Recent session={session} />
      </section>
      <footer>
        <a class="licences" href="licences.txt">
          Licences
        </a>
      </footer>
    </main>
  );
}
