import { crc32 } from 'node:zlib';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { InputError } from '../../schema/input-error';
import { readAsset } from './assets';
import type { Page } from './page';
import type { Drawing } from './recorder';
import { svgOf } from './svg';

const MAX_PIXELS = 150e6;
/** The signature and the header chunk. */
const HEADER_BYTES = 33;
const INCHES_PER_METRE = 1 / 0.0254;

let ready: Promise<void> | undefined;

/** The `pHYs` chunk, which gives the picture its size on paper. */
function resolutionChunk(dpi: number): Buffer {
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9);
  chunk.write('pHYs', 4);
  for (const offset of [8, 12]) chunk.writeUInt32BE(Math.round(dpi * INCHES_PER_METRE), offset);
  chunk[16] = 1;
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  return chunk;
}

export async function pngOf(drawing: Drawing, page: Page, dpi: number): Promise<Uint8Array> {
  const width = Math.round((drawing.width / page.width) * page.inches * dpi);
  if ((width * width * drawing.height) / drawing.width > MAX_PIXELS)
    throw new InputError('the picture would pass 150 million pixels; lower the resolution or the width');
  await (ready ??= initWasm(readAsset('resvg.wasm')));
  const renderer = new Resvg(svgOf(drawing), {
    fitTo: { mode: 'width', value: width },
    background: drawing.background,
    font: {
      fontBuffers: [readAsset('arimo.ttf'), readAsset('arimo-bold.ttf')],
      defaultFontFamily: 'Arimo',
      sansSerifFamily: 'Arimo',
    },
  });
  const image = renderer.render();
  const png = image.asPng();
  image.free();
  renderer.free();
  return Buffer.concat([png.subarray(0, HEADER_BYTES), resolutionChunk(dpi), png.subarray(HEADER_BYTES)]);
}
