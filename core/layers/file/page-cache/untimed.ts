import type { UntimedLayer } from '../../../engine/batch';
import { parseWith } from '../../../schema/fields';
import { options } from '../../../schema/structures';
import { cacheKeys } from '../../block/cache/options';
import { UntimedCache } from '../../block/cache/untimed-cache';
import type { UntimedContext } from '../../shared/declaration';
import { PAGE_BYTES } from '../../shared/files';

/** A page cache for `mode: hits`: plain LRU with write-back, and no read-ahead. */
export function untimedPages(
  pages: number,
  context: UntimedContext,
  below: UntimedLayer | null,
): UntimedLayer {
  return new UntimedCache(parseWith(options(cacheKeys), { size: `${pages * PAGE_BYTES}B` }), context, below);
}
