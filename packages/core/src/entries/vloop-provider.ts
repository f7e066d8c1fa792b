import { runOwnProvider } from "../providers/side-channel/own-provider.js";
import { VloopProvider } from "../providers/vloop/vloop-provider.js";

runOwnProvider("vloop", (context) => VloopProvider.start(context));
