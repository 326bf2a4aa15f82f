import { formatNumber } from '../../schema/units';

/** A function is asked once reading is over, and may have nothing to say. */
type Text = string | (() => string | undefined);

/** A doubt about time is a warning where a run follows the timestamps, and otherwise a note. */
export type Weight = 'note' | 'timeDoubt' | 'warning';

/** Whatever was assumed, left out or mended while reading, for the user to see beside the result. */
export class Remarks {
  private readonly said: Record<Weight, Text[]> = { note: [], timeDoubt: [], warning: [] };
  private readonly tallies = new Map<string, { count: number }>();

  note(text: Text): void {
    this.said.note.push(text);
  }

  doubtTime(text: Text): void {
    this.said.timeDoubt.push(text);
  }

  warn(text: Text): void {
    this.said.warning.push(text);
  }

  /** Counts one more of something, to be told as "`what`: 3, the first at line 7". */
  tally(what: string, line: number, weight: Weight = 'note'): void {
    const known = this.tallies.get(what);
    if (known) return void known.count++;
    const tally = { count: 1 };
    this.tallies.set(what, tally);
    this.said[weight].push(
      () => `${what}: ${formatNumber(tally.count)}, ${tally.count > 1 ? 'the first ' : ''}at line ${line}`,
    );
  }

  of(weight: Weight): string[] {
    return [
      ...new Set(this.said[weight].flatMap((text) => (typeof text === 'string' ? text : text()) || [])),
    ];
  }
}
