import { type Field, field, isMap, parseWith, Rejection, text } from '../../schema/fields';
import { optional } from '../../schema/structures';

/** A key with no value is a flag, as it is in a job file. */
const mapOfText = (form: string): Field<Record<string, string>> =>
  field(form, (input) => {
    if (!isMap(input)) throw new Rejection(`must be ${form}`);
    return Object.fromEntries(
      Object.entries(input).map(([name, value]) => [
        name,
        value === null ? '' : parseWith(text(), value, name),
      ]),
    );
  });

/** The keys that only have a meaning beside `fio`. */
export const jobKeys = {
  options: optional(
    mapOfText("a map of fio's options to values"),
    'Options in the words of fio, which override those of every job: `{runtime: 2s, iodepth: 8}`.',
  ),
  variables: optional(
    mapOfText('a map of names to values'),
    'What `${NAME}`, `$ncpus` and `$mb_memory` stand for. The environment is not read.',
  ),
};
