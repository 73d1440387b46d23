/** Starts the page. */
import { render } from "preact";
import { createCompute } from "./compute/client.ts";
import { Session } from "./session.ts";
import { App } from "./shell/app.tsx";

const session: Session = new Session(createCompute(), () => render(<App session={session} />, document.body));

addEventListener("hashchange", () => session.follow());
addEventListener("beforeunload", (event) => {
  if (session.wouldLoseWork) event.preventDefault();
});
void session.follow();
