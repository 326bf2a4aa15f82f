// CLOCK-Pro on one array, oldest first. Each hand is found afresh, as the oldest page of its kind.
import { take } from './reference-policies';

/** A page is `hot`, `cold`, `testing` (cold, resident and in its test period) or a `ghost` (the same, not resident). */
export function clockPro(keys, size) {
  const clock = [];
  const least = Math.max(size < 4 ? 1 : 2, Math.floor(size / 100));
  const most = Math.max(1, Math.min(size - least, Math.floor((99 * size) / 100)));
  let coldTarget = least;
  const all = (...states) => clock.filter(({ state }) => states.includes(state));
  const oldest = (...states) => clock.find(({ state }) => states.includes(state));
  const isInTest = ({ state }) => state === 'testing' || state === 'ghost';
  const adapt = (step) => (coldTarget = Math.max(least, Math.min(most, coldTarget + step)));
  const endTest = (page) => {
    adapt(page.isUsed ? 1 : -1);
    if (page.state === 'ghost') take(clock, page);
    page.state = 'cold';
  };
  const toHead = (page, state) => {
    take(clock, page);
    clock.push(Object.assign(page, { state, isUsed: false }));
    const passed = clock.slice(0, Math.max(0, clock.indexOf(oldest('hot'))));
    passed.filter(isInTest).forEach(endTest);
  };
  const turnsHot = (page) => {
    if (!isInTest(page)) return false;
    adapt(1);
    page.isUsed = false;
    while (all('hot').length >= size - coldTarget) {
      for (let isSpared = true; isSpared;) {
        const hot = oldest('hot');
        if (!hot || !isInTest(page)) return false;
        isSpared = hot.isUsed;
        toHead(hot, isSpared ? 'hot' : 'cold');
      }
    }
    return true;
  };
  const evict = () => {
    let page;
    while ((page = oldest('cold', 'testing')).isUsed) toHead(page, turnsHot(page) ? 'hot' : 'testing');
    if (page.state === 'cold') take(clock, page);
    else page.state = 'ghost';
    while (all('ghost').length > 2 * size) endTest(oldest('testing', 'ghost'));
  };
  return keys.map((key, now) => {
    const page = clock.find((each) => each.key === key) ?? { key };
    if (page.state && page.state !== 'ghost') {
      page.isUsed ||= key !== keys[now - 1];
      return true;
    }
    const free = size - all('hot', 'cold', 'testing').length;
    if (free === 0) evict();
    toHead(page, free > coldTarget || turnsHot(page) ? 'hot' : 'testing');
    return false;
  });
}
