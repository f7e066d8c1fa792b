import { runOwnProvider } from "../side-channel/own-provider.js";
import { VloopProvider } from "../vloop/vloop-provider.js";

runOwnProvider("vloop", (context) => VloopProvider.start(context));
