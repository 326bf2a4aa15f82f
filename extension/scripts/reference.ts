// The reference page, from the declarations beside the code.
import { datasheetKeys } from '../../core/devices/datasheet/keys';
import { deviceMeters } from '../../core/devices/meters';
import { settingText } from '../../core/devices/presets/preset';
import { presets } from '../../core/devices/presets/registry';
import { deviceModels } from '../../core/devices/registry';
import { admissionFilters } from '../../core/eviction/admission';
import { evictionPolicies } from '../../core/eviction/registry';
import { sharingPolicies } from '../../core/layers/any/nyx/policies/registry';
import { balancers } from '../../core/layers/block/cache/balance/registry';
import { layerKinds } from '../../core/layers/registry';
import { whenTimed } from '../../core/layers/shared/meters';
import type { LayerPreset } from '../../core/layers/shared/presets';
import { stackMeters, standAloneMeters } from '../../core/notebook/meters/stack';
import { CRASH_METRICS, METRICS } from '../../core/notebook/metrics';
import { checkKeys, overKeys } from '../../core/notebook/resolve/check';
import { experimentKeys } from '../../core/notebook/resolve/experiment';
import { hierarchyKeys } from '../../core/notebook/resolve/hierarchy';
import { redrawKeys } from '../../core/notebook/resolve/redraw';
import { boundKeys, goalKeys } from '../../core/notebook/resolve/search';
import { infoOf } from '../../core/schema/fields';
import type { MeterDeclaration, MeterTable } from '../../core/schema/meters';
import type { Declaration, Shape } from '../../core/schema/structures';
import { flowSteps } from '../../core/workloads/flow';
import { patterns } from '../../core/workloads/patterns/registry';
import { jobKeys } from '../../core/workloads/fio/settings';
import { workloadPresets } from '../../core/workloads/presets';
import { sizeDistributions } from '../../core/workloads/sizes';
import * as workload from '../../core/workloads/spec';
import { columnKeys } from '../../core/workloads/traces/columns';
import { keepKeys } from '../../core/workloads/traces/keys';
import { traceFormats } from '../../core/workloads/traces/registry';

const code = (text: string): string => `\`${text}\``;
const MAX_FORM_LENGTH = 90;

function table(titles: string[], rows: string[][]): string {
  return [titles, titles.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

const section = (title: string): string => `[${title}](#${title.toLowerCase().replaceAll(' ', '-')})`;

/** For the keys whose form is too long for a cell: where their values are listed. */
const LISTED_IN: Partial<Record<string, string>> = {
  chart: 'Charts',
  pattern: 'Patterns',
  format: 'Trace formats',
  eviction: 'Eviction policies',
  admission: 'Admission filters',
  balance: 'Balancers',
  policy: 'Sharing policies',
};

function keyRows(shape: Shape = {}): string[][] {
  return Object.entries(shape).map(([key, field]) => {
    const { form, description = '', default: fallback, isRequired } = infoOf(field);
    const listing = form.length > MAX_FORM_LENGTH ? LISTED_IN[key] : undefined;
    const unset = isRequired ? 'required' : '';
    return [
      code(key),
      listing === undefined ? form : `see ${section(listing)}`,
      fallback === undefined ? unset : code(fallback),
      description,
    ];
  });
}

const keyTable = (rows: string[][]): string => table(['Key', 'Value', 'Default', 'Meaning'], rows);
const keys = (shape?: Shape): string => keyTable(keyRows(shape));

function meterRow([name, meter]: [string, MeterDeclaration<never>]): string[] {
  const { description, shape, conditions = [], isOfTenants } = meter;
  const limits = conditions.map(({ words }) =>
    words === whenTimed.words ? 'Not in `mode: hits`.' : `Reported only ${words}.`,
  );
  return [
    code(isOfTenants ? `TENANT.${name}` : name),
    { total: 'one number', series: 'a series', grid: 'a grid' }[shape],
    [description, ...limits].join(' '),
  ];
}

/** No table if there are none. */
function meters(declared: MeterTable<never> = {}): string[] {
  const rows = Object.entries(declared).map(meterRow);
  return rows.length > 0 ? [table(['Meter', 'Kept as', 'Meaning'], rows)] : [];
}

/** One row each, with their few options in words. */
function members({ all }: { all: readonly (Omit<Declaration, 'options'> & Partial<Declaration>)[] }): string {
  const rows = all.map(({ name, description, options }) => {
    const own = Object.entries((options && infoOf(options).shape) ?? {}).map(([key, field]) => {
      const { description: meaning, default: fallback } = infoOf(field);
      return `<br>${code(fallback === undefined ? key : `${key}: ${fallback}`)} ${meaning ?? ''}`;
    });
    return [code(name), description + own.join('')];
  });
  return table(['Name', 'Meaning and options'], rows);
}

function settingsTable({ settings }: LayerPreset): string {
  const rows = Object.entries(settings).map(([key, [value, source]]) => [
    code(key),
    code(settingText(value)),
    source,
  ]);
  return table(['Key', 'Value', 'Source'], rows);
}

type Part = Declaration & { presets?: readonly LayerPreset[]; meters?: MeterTable<never> };

const rowsOf = ({ options }: Part): string[][] => keyRows(infoOf(options).shape);
const isAmong = (rows: string[][], row: string[]): boolean => rows.some((each) => each.join() === row.join());

/** The keys that all of them have, in the same words. */
function sharedRows([first, ...others]: readonly Part[]): string[][] {
  return rowsOf(first).filter((row) => others.every((other) => isAmong(rowsOf(other), row)));
}

/** A section each, without the keys that all share. */
function sections(all: readonly Part[]): string[] {
  const shared = sharedRows(all);
  return all.flatMap((part) => [
    `### ${code(part.name)}`,
    part.description,
    keyTable(rowsOf(part).filter((row) => !isAmong(shared, row))),
    ...meters(part.meters),
    ...(part.presets ?? []).flatMap((preset) => [
      `#### ${code(`preset: ${preset.name}`)}`,
      preset.description,
      settingsTable(preset),
    ]),
  ]);
}

const linksTo = (all: readonly { name: string }[]): string =>
  all.map(({ name }) => `[${code(name)}](#${name})`).join(', ');

const sectionsOf = (...titles: string[]): string => titles.map(section).join(', ');

const contents = (): string =>
  table(
    ['For', 'See'],
    [
      ['Running', sectionsOf('Experiments', 'Charts', 'Checks', 'Metrics')],
      [
        section('Workloads'),
        sectionsOf(
          'Load',
          'Generated requests',
          'Patterns',
          'Files',
          'Tenants and phases',
          'Workload presets',
          'Traces',
          'Trace formats',
        ),
      ],
      [sectionsOf('Hierarchies', 'Layers'), linksTo(layerKinds.all)],
      ['Policies', sectionsOf('Eviction policies', 'Admission filters', 'Balancers', 'Sharing policies')],
      [sectionsOf('Device models', 'Datasheets'), linksTo(deviceModels.all)],
      [section('Device presets'), linksTo(presets.all)],
    ],
  );

function presetSections(): string[] {
  return presets.all.flatMap((preset) => [
    `### ${code(preset.name)}`,
    `${preset.description} Model: ${code(preset.model)}.`,
    settingsTable(preset),
  ]);
}

export function referencePage(): string {
  const parts = [
    [
      '# Reference',
      'This page lists every key, preset, metric and meter. The editor shows the same text when you hover over a name. ' +
        '`npm run docs` writes the page from the declarations in the code.',
      'A *size* is written as `4KiB` or `400GB`, a *time* as `10us`, a *rate* as `50k/s`, a *bandwidth* as `2.5GB/s`, and a *share* as `95%`. ' +
        'A key that is marked as required must come from you or from a preset. Any other can be left out. ' +
        '[The bibliography](bibliography.md) has the sources that are cited, such as Wu 2022.',
      contents(),
    ],
    [
      '## Experiments',
      keys(experimentKeys),
      '`goal`:',
      keys(goalKeys),
      'Each of `constraints`:',
      keys(boundKeys),
    ],
    ['## Charts', "An experiment's `chart` takes the same keys, without `from`.", keys(redrawKeys)],
    ['## Checks', keys(checkKeys), '### `over`', keys(overKeys)],
    [
      '## Metrics',
      'Every run has these, as its clients see them. Each tenant has them too, as in `web.latencyP99`. The last few are only for `mode: crash`.',
      'Layers and devices report *meters*, which are listed with their keys. Write one after its owner, as in `cache.writeBacks`. ' +
        'One that is kept as a series can also be charted over time.',
      table(
        ['Name', 'Meaning'],
        Object.entries({ ...METRICS, ...CRASH_METRICS }).map(([name, { description }]) => [
          code(name),
          description,
        ]),
      ),
    ],
    [
      '## Workloads',
      '### Load',
      keys(workload.loadKeys),
      '`bursts`:',
      keys(workload.burstKeys),
      '`diurnal`:',
      keys(workload.diurnalKeys),
    ],
    ['### Generated requests', keys(workload.generatedKeys), '`drift`:', keys(workload.driftKeys)],
    ['### Patterns', members(patterns), '### Size distributions', members(sizeDistributions)],
    [
      '### Files',
      keys(workload.filesKeys),
      'Steps of a `flow`, which `{repeat: N, flow: [...]}` can group:',
      members(flowSteps),
    ],
    [
      '### Tenants and phases',
      keys(workload.tenantKeys),
      'Each of `phases` takes workload keys, and:',
      keys(workload.phaseKeys),
    ],
    ['### fio jobs', 'Beside `fio`, which [has a page of its own](fio.md):', keys(jobKeys)],
    ['### Workload presets', members(workloadPresets)],
    [
      '### Traces',
      keys(workload.traceKeys),
      '`columns`, each a name, a number from 1, or `{column: ..., ...}`:',
      keys(columnKeys),
      '`keep`:',
      keys(keepKeys),
      '### Trace formats',
      members(traceFormats),
    ],
    [
      '## Hierarchies',
      keys(hierarchyKeys),
      'The meters of a hierarchy as a whole belong to `stack`, as in `stack.price`:',
      ...meters(stackMeters),
      'These belong to each tenant, as in `web.slowdown`:',
      ...meters(standAloneMeters),
    ],
    [
      '## Layers',
      'Each also takes a `name`, by which sweeps and meters refer to it.',
      ...sections(layerKinds.all),
    ],
    [
      '### Eviction policies',
      members(evictionPolicies),
      '### Admission filters',
      members(admissionFilters),
      '### Balancers',
      members(balancers),
      '### Sharing policies',
      members(sharingPolicies),
    ],
    [
      '## Device models',
      'Every device has these keys and meters, beside those of its model:',
      keyTable(sharedRows(deviceModels.all)),
      ...meters(deviceMeters),
      ...sections(deviceModels.all),
    ],
    [
      '## Datasheets',
      "The keys of a device's `datasheet`, which [has a page of its own](datasheets.md):",
      keys(datasheetKeys),
    ],
    ['## Device presets', ...presetSections()],
  ];
  return `${parts.flat().join('\n\n')}\n`;
}
