import type { Batch } from '../../../engine/batch';
import { Op } from '../../../engine/request';
import type { Reading, TraceFormat } from '../format';
import { RecordReader } from '../record-reader';
import { assumedSize } from './ids';

class KeyReader extends RecordReader {
  protected decode(batch: Batch, first: number, count: number): void {
    const stride = this.recordBytes >> 2;
    for (let row = 0, at = first; row < count; row++, at += stride) {
      batch.idLow[row] = this.words[at];
      batch.idHigh[row] = stride > 1 ? this.words[at + 1] : 0;
    }
    batch.sizeBytes.fill(this.options.sizeBytes);
    batch.op.fill(Op.Read);
  }
}

/** Any bytes are such keys, so these are never told from the content. Their byte order does not matter. */
function rawKeys(bits: number, example: string): TraceFormat {
  return {
    name: `keys${bits}`,
    description: `Nothing but ${bits}-bit keys, as in ${example}. Each is a read of one object. It must be named.`,
    detect: () => undefined,
    interpret(sample): Reading {
      sample.remarks.note(assumedSize(sample));
      return {
        layout: `${bits}-bit keys; all are reads`,
        hasTimes: false,
        hasAddresses: false,
        open: (input, options) => new KeyReader(input, options, bits / 8),
      };
    },
  };
}

export const keys32 = rawKeys(32, "cache2k's traces");
export const keys64 = rawKeys(64, "Caffeine's Corda trace");
