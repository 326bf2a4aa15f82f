import { type Field, time } from '../../../../schema/fields';

/** Control loops never run faster than this, whatever `timeScale` is, so that every run comes to an end. */
export const MIN_INTERVAL_NS = 1000;

/** A control interval, before `timeScale`. */
export const interval = (): Field<number> => time({ min: 1e-6, max: 86_400 });
