// Linux's block caches as they come. docs/linux-caches.md lists where the model departs from each.
import type { LayerPreset } from '../../shared/presets';

const openCas: LayerPreset = {
  name: 'open-cas',
  title: 'Open CAS',
  description: 'Open CAS Linux, from its source and that of its library, OCF, of June 2026.',
  settings: {
    block: ['4KiB', '`ocf_cache_line_size_default` in inc/ocf_def.h. It can be up to 64 KiB'],
    write: ['through', '`ocf_cache_mode_default` in inc/ocf_def.h'],
    eviction: ['clean-lru', 'src/ocf_lru.c'],
    metadata: ['true', 'src/engine/engine_wb.c writes it before a write to a clean line completes'],
    sequentialCutoff: ['1MiB', '`seq_cut_off_mb` in the kernel module'],
    cutoffWhen: ['full', '`ocf_seq_cutoff_policy_default` in inc/ocf_def.h'],
    cleanAfterIdle: [
      '10s',
      'The activity threshold of ALRU, the default cleaning policy, in inc/cleaning/alru.h',
    ],
    cleanAge: ['120s', "ALRU's staleness time"],
    cleanBatch: ['100', "ALRU's most buffers to flush"],
  },
};

const bcache: LayerPreset = {
  name: 'bcache',
  title: 'bcache',
  description: "Linux's bcache, from drivers/md/bcache and admin-guide/bcache.rst.",
  settings: {
    block: ['4KiB', 'Assumed. bcache keeps extents, from one sector to a bucket long'],
    write: ['through', 'bcache.rst: write-back is off by default'],
    eviction: ['clean-lru', 'Assumed to stand for its reuse of whole buckets'],
    metadata: ['true', 'bcache.rst: it survives an unclean shutdown'],
    sequentialCutoff: ['4MiB', '`sequential_cutoff` in super.c'],
    dirtyBackground: ['10%', '`writeback_percent` in writeback.c'],
    dirtyLimit: [
      '70%',
      '`CUTOFF_WRITEBACK_SYNC` in writeback.h. For writes that are not synchronous it is 40%',
    ],
    cleanWithin: ['40s', '`writeback_rate_p_term_inverse` in writeback.c'],
    cleanAfterIdle: ['30s', '`set_at_max_writeback_rate` in writeback.c: six idle updates, 5 s apart'],
    cleanOrder: ['address', 'bcache.rst: it scans its index from start to end'],
    cleanBatch: ['64', '`in_flight` in writeback.c'],
  },
};

const dmCache: LayerPreset = {
  name: 'dm-cache',
  title: 'dm-cache',
  description: "Linux's dm-cache as LVM sets it up, from drivers/md and LVM's lib/config/defaults.h.",
  settings: {
    block: [
      '64KiB',
      '`DEFAULT_CACHE_POOL_CHUNK_SIZE`. LVM allows a million chunks, so give a cache over 65 GB its own `block`',
    ],
    write: ['through', '`DEFAULT_CACHE_MODE`'],
    eviction: ['smq', 'dm-cache-policy-smq.c'],
    admission: ['hotspot', 'dm-cache-policy-smq.c'],
    metadata: ['true', 'admin-guide/device-mapper/cache.rst'],
    cleanAfterIdle: [
      '1s',
      '`spare_migration_bandwidth` in dm-cache-target.c. While busy, smq cleans only to make room',
    ],
    cleanBatch: ['16', 'The `migration_threshold` of 1 MiB, in chunks of 64 KiB'],
  },
};

export const cachePresets = [openCas, bcache, dmCache];
