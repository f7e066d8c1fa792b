import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { failureOf } from "../model/api.js";
import { decodeImage, type Encoded } from "../model/decode-image.js";
import { repeat } from "../model/repeat.js";
import { keyOf, type Sample, sampleOf, type Source } from "../model/samples.js";
import { findPart, readWhole } from "../model/variables.js";

const PAUSE_MS = 50;

export function isImage(sample: Sample | undefined): boolean {
  if (sample?.value.type === "image") return true;
  return sample?.value.type === "bytes" && /^image\//.test(sample.metadata?.media_type ?? "");
}

/** The latest image of a signal or a variable. Images that come faster than it draws are skipped. */
export function Picture({ source }: { source: Source }): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [problem, setProblem] = useState<string>();

  useEffect(() => {
    let drawn: Sample["value"] | undefined;
    return repeat(async () => {
      const value = sampleOf(source)?.value;
      if (!value || value === drawn || !canvas.current) return;
      drawn = value;
      const part = source.kind === "variable" ? findPart(source) : undefined;
      try {
        const whole = part ? await readWhole(part) : value;
        draw(canvas.current, await decodeImage(whole as Encoded));
        setProblem(undefined);
      } catch (error) {
        // The last image of a script that has ended is better than none.
        if (failureOf(error).code === "SCRIPT_NOT_FOUND") return;
        setProblem(`This image cannot be shown: ${(error as Error).message}`);
      }
    }, PAUSE_MS).stop;
  }, [keyOf(source)]);

  return (
    <figure class="picture" data-quality={sampleOf(source)?.quality}>
      <canvas ref={canvas} role="img" aria-label={source.name} hidden={problem !== undefined} />
      {problem && <figcaption>{problem}</figcaption>}
    </figure>
  );
}

function draw(canvas: HTMLCanvasElement | null, image: ImageBitmap): void {
  if (canvas) {
    canvas.width = image.width;
    canvas.height = image.height;
    canvas.getContext("2d")?.drawImage(image, 0, 0);
  }
  image.close();
}
