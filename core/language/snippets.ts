// A whole definition of each kind, to fill in.
import type { Definitions, Kind } from '../notebook/definitions';
import { asScalar, escaped } from './scalars';

export const MEANINGS: Record<Kind, string> = {
  experiment: 'Runs workloads on hierarchies, for every combination in its sweep, and charts the results.',
  device: 'A preset with changes, a model, or a fit to fio results. Run it alone to see its profile.',
  hierarchy: 'A stack of layers, top first, that ends in a device. Run it to see its sizes and price.',
  workload:
    'Who asks for what: generated requests, a preset, a fio job or a trace. Run it alone to see its profile.',
  check: 'Compares a result with a reference.',
  chart: 'Draws the runs of experiments anew, without running them again.',
  plugin: 'A TypeScript file that adds policies or layers of your own. It runs only in a trusted workspace.',
};

/** In the editor's snippet syntax. Where it needs a name, it proposes the last that the notebook has. */
export function snippetOf(kind: Kind, definitions: Definitions): string {
  const last = (of: Kind, otherwise: string): string =>
    escaped(asScalar(definitions.names(of).at(-1) ?? otherwise));
  const bodies: Record<Kind, string[]> = {
    experiment: [
      `run: \${2:${last('workload', 'my-workload')}}`,
      `on: \${3:${last('hierarchy', 'flash-970pro')}}`,
      'sweep:',
      '  ${4:workload.clients}: [${5:1, 2, 4, 8, 16}]',
      'start: ${6:steady}',
    ],
    device: ['preset: ${2:optane-905p}'],
    hierarchy: [
      'layers:',
      '  - cache: { device: ${2:optane-905p}, size: ${3:100GB} }',
      '  - device: ${4:flash-970pro}',
    ],
    workload: [
      'clients: ${2:8}',
      'reads: ${3:100%}',
      'size: ${4:4KiB}',
      'dataset: ${5:500GB}',
      'pattern: ${6:uniform}',
    ],
    check: [
      `from: \${2:${last('experiment', 'my-experiment')}}`,
      'metric: ${3:bandwidth}',
      'take: ${4:max}',
      'reference: ${5:1GB/s}',
      'source: ${6:Our own target}',
    ],
    chart: [`from: \${2:${last('experiment', 'my-experiment')}}`, 'y: ${3:latencyP99}'],
    plugin: [],
  };
  return [`${kind}: \${1:my-${kind}${kind === 'plugin' ? '.ts' : ''}}`, ...bodies[kind]].join('\n');
}

/** A snippet as it stands before anything is filled in. */
export function withDefaults(snippet: string): string {
  return snippet.replace(/\$\{\d+:((?:\\.|[^}\\])*)\}|\$\d+/g, (_, text: string = '') =>
    text.replace(/\\(.)/g, '$1'),
  );
}
