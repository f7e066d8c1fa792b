import { render } from "preact";
import { keepInTouch } from "./model/link.js";
import { App } from "./shell/app.js";

keepInTouch();
render(<App />, document.body);
