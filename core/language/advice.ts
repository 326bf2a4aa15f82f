import { experimentKeys } from '../notebook/resolve/experiment';

const SETTINGS = /\b[Ss]et (`[^`]+`(?:(?:,| and|,? or) `[^`]+`)*)/g;

/**
 * The remedies that a message words as "set `KEY: VALUE`", where the keys are an experiment's. Settings that are
 * joined by "and" make one remedy, and those joined by "or" make one each.
 */
export function settingsAdvisedBy(message: string): { key: string; value: string }[][] {
  return [...message.matchAll(SETTINGS)]
    .flatMap(([, list]) => list.split(/(?<=`),? or (?=`)/))
    .map((remedy) => [...remedy.matchAll(/`([\w.]+): ([^`]+)`/g)].map(([, key, value]) => ({ key, value })))
    .filter(
      (settings) => settings.length > 0 && settings.every(({ key }) => Object.hasOwn(experimentKeys, key)),
    );
}
