// The steps of a file workload, in the manner of Filebench's flows.
import { count, type Field, field, isMap, mapped, parseWith, Rejection } from '../schema/fields';
import { type Declaration, oneOrMore, options, Registry, required, variant } from '../schema/structures';
import { type SizeSpec, sizeSpec } from './sizes';

const MAX_FLOW_STEPS = 20_000;

export interface FlowStep {
  kind: string;
  size?: SizeSpec;
}

const nothing = mapped(options({}), () => undefined);
const sizeOrWhole = field('a size, or nothing for the whole file', (input) =>
  isMap(input) && Object.keys(input).length === 0 ? undefined : parseWith(sizeSpec(), input),
);

export const flowSteps = new Registry<Declaration<SizeSpec | undefined>>('step', [
  { name: 'open', description: 'Picks a file that exists, by the `pattern`.', options: nothing },
  { name: 'create', description: 'Picks a file that does not, and makes it empty.', options: nothing },
  {
    name: 'read',
    description: 'Reads all of the picked file; with a size, that much at a random place.',
    options: sizeOrWhole,
  },
  {
    name: 'write',
    description: 'Writes all of it; with a size, that much at a random place.',
    options: sizeOrWhole,
  },
  { name: 'append', description: 'Adds so much to its end.', options: sizeSpec() },
  {
    name: 'log',
    description: 'Picks the one log file that all clients share, and adds so much to its end.',
    options: sizeSpec(),
  },
  { name: 'fsync', description: 'Waits until the picked file is durable.', options: nothing },
  { name: 'fdatasync', description: 'The same, but its timestamps need not be.', options: nothing },
  {
    name: 'stat',
    description: 'Looks up any file that exists, and leaves the picked one as it is.',
    options: nothing,
  },
  { name: 'delete', description: 'Picks a file that exists, and deletes it.', options: nothing },
]);

/** A list of steps and of `{repeat: N, flow: [...]}` groups, spelt out flat. */
export function flow(): Field<FlowStep[]> {
  const step = mapped(variant(flowSteps), ({ kind, options: size }): FlowStep[] => [
    { kind, size: size as SizeSpec | undefined },
  ]);
  const item = field('a step', (input): FlowStep[] => {
    if (!isMap(input) || !('repeat' in input)) return parseWith(step, input);
    const group = parseWith(
      options({ repeat: required(count(), 'How many times.'), flow: required(flow(), 'The steps.') }),
      input,
    );
    if (group.repeat * group.flow.length > MAX_FLOW_STEPS)
      throw new Rejection(`must come to at most ${MAX_FLOW_STEPS} steps`);
    return Array.from({ length: group.repeat }, () => group.flow).flat();
  });
  return field('a list of steps', (input) => parseWith(oneOrMore(item), input).flat());
}
