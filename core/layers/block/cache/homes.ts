import { grown } from '../../../engine/arrays';
import { Op, type Request } from '../../../engine/request';
import { type Directory, EntryCell } from '../../../eviction/directory';

/** Where each entry's data belongs in the level below. */
export class Homes {
  offsetBytes = new Float64Array(256);
  sizeBytes = new Int32Array(256);

  constructor(private readonly directory: Directory) {}

  set(entry: number, offsetBytes: number, sizeBytes: number): void {
    if (entry >= this.sizeBytes.length) {
      this.offsetBytes = grown(this.offsetBytes, entry);
      this.sizeBytes = grown(this.sizeBytes, entry);
    }
    this.offsetBytes[entry] = offsetBytes;
    this.sizeBytes[entry] = sizeBytes;
  }

  /** Makes `request` the write that sends the entry's data home. */
  describeWriteBack(entry: number, request: Request): void {
    request.op = Op.Write;
    request.file = this.directory.get(entry, EntryCell.File);
    request.idLow = this.directory.get(entry, EntryCell.KeyLow);
    request.idHigh = this.directory.get(entry, EntryCell.KeyHigh);
    request.offsetBytes = this.offsetBytes[entry];
    request.sizeBytes = this.sizeBytes[entry];
  }
}
