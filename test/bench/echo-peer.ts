// The baseline's far end: it sends every framed message straight back.
process.stdin.on("data", (frame: Buffer) => process.stdout.write(frame));
