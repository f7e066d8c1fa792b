import { render } from "preact";
import { startEventStream } from "./model/link.js";
import { App } from "./shell/app.js";

startEventStream();
render(<App />, document.body);
