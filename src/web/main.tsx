/** Starts the page. */
import { render } from "preact";

render(<h1>Beamlet</h1>, document.body);
