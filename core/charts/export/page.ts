// The size of an exported figure.
import { InputError } from '../../schema/input-error';
import { quote } from '../../schema/suggest';

export interface Page {
  /** In the units of a drawing, whose text is 12 high. */
  width: number;
  inches: number;
  /** In a paper, the caption takes its place. */
  showsTitle: boolean;
}

export const SCREEN_PAGE: Page = { width: 640, inches: 640 / 96, showsTitle: true };
export const DEFAULT_DPI = 288;
export const DPI_RANGE = [50, 1200];

/** The columns of USENIX and ACM proceedings. */
const COLUMN_INCHES = new Map([
  ['single', 3.33],
  ['double', 7],
]);
const UNIT_INCHES: Record<string, number> = { in: 1, cm: 1 / 2.54, mm: 1 / 25.4, pt: 1 / 72 };
/** Makes the text 8 pt. */
const UNITS_PER_INCH = (72 * 12) / 8;

/** `screen`, `single`, `double`, or a length such as `85mm`. */
export function pageOf(width = 'screen'): Page {
  const written = width.trim().toLowerCase();
  if (written === 'screen') return SCREEN_PAGE;
  const [, amount, unit] = /^([\d.]+)\s*(in|cm|mm|pt)$/.exec(written) ?? [];
  const inches = COLUMN_INCHES.get(written) ?? Number(amount) * UNIT_INCHES[unit];
  if (!(inches >= 1.5 && inches <= 20)) {
    throw new InputError(
      `${quote(width)} is not a width; use \`screen\`, \`single\`, \`double\`, or from 1.5in to 20in in \`in\`, \`cm\`, \`mm\` or \`pt\``,
    );
  }
  return { width: Math.round(inches * UNITS_PER_INCH), inches, showsTitle: false };
}
