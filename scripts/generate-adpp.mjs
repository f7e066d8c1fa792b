// Turns ADPP's .proto into protobufjs static code.
import { readFileSync, writeFileSync } from "node:fs";
import { promisify } from "node:util";
import { pbjs } from "protobufjs-cli";

const OUTPUT = "packages/adpp/src/gen/pb.js";
const FLAGS =
  "-t static-module -w esm -r adpp --dts --null-semantics --no-service --no-create --no-verify " +
  "--no-convert --no-delimited --no-typeurl";

// The library's own deletes every other member each time, which was the largest cost of a call.
const ONE_OF_SETTER = `
function $oneOfSetter(names) {
    return names.length === 1 ? function () {} : function (name) {
        if (this.$member !== undefined && this.$member !== name)
            delete this[this.$member];
        this.$member = name;
    };
}
`;

await promisify(pbjs.main)([...FLAGS.split(" "), "-o", OUTPUT, "packages/adpp/proto/adpp.proto"]);
const code = readFileSync(OUTPUT, "utf8");
writeFileSync(OUTPUT, code.replaceAll("$util.oneOfSetter(", () => "$oneOfSetter(") + ONE_OF_SETTER);
