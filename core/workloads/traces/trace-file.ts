import { basename } from 'node:path';
import { Batch, type BatchSource } from '../../engine/batch';
import { detectEncoding, type TextFormat } from '../../schema/text';
import { plural } from '../../schema/units';
import { Clock } from './clock';
import { interpret, SAMPLE_BYTES } from './detect';
import type { Instant, ReaderOptions, Reading, TraceReader } from './format';
import { asUtf8, peek } from './input/bytes';
import type { Part } from './input/parts';
import { OP_NAMES, type TraceSpec } from './keys';
import { LineNumbers, Lines } from './lines';
import { Remarks } from './remarks';
import { type Board, PieceTaker } from './table/pieces';
import { Volumes } from './volumes';

/** One file of a trace, or one member of an archive, whose format is known. It can be read any number of times. */
export class TraceFile {
  readonly name: string;
  readonly format: string;
  readonly reading: Reading;
  /** Whether nothing but its rough shape showed the format. */
  readonly isGuess: boolean;
  readonly remarks = new Remarks();
  private readonly encoding: TextFormat;
  private knownOrigin: Instant | undefined;
  private hasBeenOpened = false;

  constructor(
    readonly part: Part,
    private readonly spec: TraceSpec,
    stage?: string,
  ) {
    const head = part.head ?? peek(part.open(), SAMPLE_BYTES).head;
    part.head = undefined;
    this.name = basename(part.path);
    this.encoding = detectEncoding(head);
    const found = interpret(head, part.path, { ...spec, stage }, this.remarks);
    ({ format: this.format, reading: this.reading, isGuess: this.isGuess } = found);
  }

  /** When its first request came. Undefined if it has none. */
  get origin(): Instant | undefined {
    if (this.knownOrigin === undefined) {
      const reader = this.openReader(new Volumes(), new Remarks(), new LineNumbers());
      if (reader.read(new Batch())) this.knownOrigin = reader.origin;
      this.part.file.close();
    }
    return this.knownOrigin;
  }

  /** The requests of the kept volumes and operations, at times that count from `origin` and never go back. Other threads can help with the text through `board`. */
  open(volumes: Volumes, board?: Board): BatchSource {
    // A later pass would only say the same again.
    const remarks = this.hasBeenOpened ? new Remarks() : this.remarks;
    this.hasBeenOpened = true;
    const lineNumbers = new LineNumbers();
    const reader = this.openReader(volumes, remarks, lineNumbers, board);
    const clock = this.reading.hasTimes ? new Clock(lineNumbers, remarks) : null;
    const { ops, volumes: keptVolumes } = this.spec.keep ?? {};
    const isOpKept = Uint8Array.from(OP_NAMES, (name) => +(ops?.includes(name) ?? true));
    const sift = (batch: Batch): void => {
      let kept = 0;
      for (let row = 0; row < batch.length; row++) {
        if ((isOpKept[batch.op[row]] & volumes.isKept[batch.file[row]]) === 0) continue;
        lineNumbers.set(kept, lineNumbers.at(row));
        batch.copyRow(kept++, batch, row);
      }
      batch.length = kept;
    };
    return {
      read: (batch): boolean => {
        while (reader.read(batch)) {
          if (ops ?? keptVolumes) sift(batch);
          clock?.mend(batch, reader.isInOrder);
          if (batch.length > 0) return true;
        }
        this.part.file.close();
        return false;
      },
    };
  }

  private openReader(
    volumes: Volumes,
    remarks: Remarks,
    lineNumbers: LineNumbers,
    board?: Board,
  ): TraceReader {
    const { path, isAsStored } = this.part;
    const { encoding, markBytes } = this.encoding;
    const pieces =
      board && isAsStored && encoding === 'utf-8' ? new PieceTaker(board, { path, markBytes }) : undefined;
    const bytes = this.part.open();
    let skipped = 0;
    const onBadLine: ReaderOptions['onBadLine'] = (lines, cause) => {
      if (this.spec.badLines === 'stop')
        throw lines.error(`${cause}; mend the line, or set \`badLines: skip\``);
      const first = `line ${lines.number}: ${cause}`;
      if (skipped++ === 0)
        remarks.warn(() => `skipped ${plural(skipped, 'bad line')}, the first at ${first}`);
    };
    return this.reading.open(
      { path, bytes, lines: new Lines(asUtf8(bytes, this.encoding), path) },
      { sizeBytes: this.spec.size, volumes, remarks, lineNumbers, pieces, onBadLine },
    );
  }
}
