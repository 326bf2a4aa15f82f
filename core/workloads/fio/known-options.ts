// fio's options by what Tierbook does with them, from fio's HOWTO and `options.c`.

const words = (text: string): string[] => text.trim().split(/\s+/);

const ALIASES = new Map([
  ['readwrite', 'rw'],
  ['blocksize', 'bs'],
  ['blocksize_range', 'bsrange'],
  ['blocksize_unaligned', 'bs_unaligned'],
  ['ba', 'blockalign'],
  ['io_limit', 'io_size'],
  ['timeout', 'runtime'],
  ['wait_for_previous', 'stonewall'],
  ['fileoffset', 'offset'],
  ['fill_fs', 'fill_device'],
  ['nr_files', 'nrfiles'],
  ['iodepth_batch_submit', 'iodepth_batch'],
  ['iodepth_batch_complete', 'iodepth_batch_complete_min'],
  ['ratemin', 'rate_min'],
  ['ss', 'steadystate'],
]);

/** Those that need no value. */
export const FLAGS = words(`
  time_based stonewall wait_for_previous new_group group_reporting thread norandommap exitall exitall_on_error
  refill_buffers zero_buffers bs_unaligned blocksize_unaligned verify_only hipri fixedbufs registerfiles sqthread_poll
  userspace_reap write_bw_log write_lat_log write_iops_log write_hist_log`);

const MODELLED = words(`
  name rw rw_sequencer rwmixread rwmixwrite bs bsrange bssplit blockalign bs_is_seq_rand size io_size filesize offset
  offset_increment offset_align number_ios loops runtime ramp_time startdelay wait_for exit_what numjobs filename
  filename_format directory nrfiles openfiles file_service_type file_append fill_device overwrite fallocate create_only
  create_on_open ioengine iodepth iodepth_low iodepth_batch_complete_min io_submit_mode direct buffered invalidate
  fadvise_hint sync fsync fdatasync end_fsync fsync_on_close rate rate_iops rate_process rate_ignore_thinktime thinktime
  thinktime_blocks thinktime_iotime flow flow_id random_distribution random_generator percentage_random verify do_verify
  verify_backlog zonemode zonesize zonerange zoneskip kb_base randrepeat description`);

/** They would change the result, and are warned of unless they are 0 or have the value here, which is their default. */
const NOT_MODELLED = new Map([
  ...words(`
    bs_unaligned serialize_overlap write_barrier sync_file_range atomic ramp_size trim_percentage trim_backlog
    ioscheduler fdp prio prioclass priohint cmdprio_percentage cmdprio_class cmdprio cmdprio_hint cmdprio_bssplit
    thinkcycles rate_min rate_iops_min max_latency pre_read unlink_each_loop cgroup cgroup_weight steadystate uncached
    nowait readfua md_per_io_size`).map((key) => [key, '0'] as const),
  ['num_range', '1'],
  ['lockfile', 'none'],
  ['write_hint', 'none'],
  ['dataplacement', 'none'],
  ['data_placement', 'none'],
]);

/** What is reported, what bytes are written, how the host is set up, or a detail of an option that is dealt with. */
const HARMLESS = words(`
  description comm group_reporting thread threads unlink allrandrepeat randrepeat randseed softrandommap unique_filename filetype
  create_* allow_* *_buffers buffer_* dedupe_* write_*_log write_iolog log_* per_job_logs *percentile* significant_figures
  disable_* gtod_* clocksource job_start_clock_id bwavgtime iopsavgtime disk_util stats unit_base unified_rw_reporting
  cpus_allowed* cpumask numa_* nice uid gid mem mem_align iomem* lockmem hugepage-size thp gpu_dev_id* cgroup_nodelete
  continue_on_error ignore_error error_dump exitall_on_error exec_* verify_* verifysort* experimental_verify trim_verify_zero
  trim_backlog_batch iodepth_batch iodepth_batch_complete_max thinktime_spin thinktime_blocks_type rate_cycle ratecycle rwmixcycle
  flow_sleep flow_watermark latency_window latency_run steadystate_* ss_* fdp_* plid* dp_scheme replay_* read_iolog_chunked spr_*
  random_sequence_stride zonecapacity read_beyond_wp *max_open_zones ignore_zone_limits zone_reset_*
  hipri* fixedbufs registerfiles sqthread_poll* nonvectored force_async userspace_reap libaio_vectored no_completion_thread
  cmd_type pi_* apptag* deac skip_bad cuda_io rocm_io libblkio_* xnvme_* spdk_* bdev http* hdfs* nfs_url uri initiator namenode
  hostname port pool cont conf clustername clientname rbd* busy_poll touch_objects volume brick chunk_size object_class svcl`);
const HARMLESS_PATTERN = new RegExp(`^(${HARMLESS.join('|').replaceAll('*', '\\w*')})$`);

/** They make it another kind of job, unless they are 0 or have the value `except`. */
export const REFUSED: Record<string, { cause: string; except?: RegExp }> = {
  read_iolog: { cause: 'replays a log; give that log as a `trace` instead' },
  merge_blktrace_file: { cause: 'replays logs; give them as a `trace` instead' },
  opendir: { cause: 'uses the files that are in a folder; describe them with `nrfiles` and `filesize`' },
  profile: { cause: "runs one of fio's built-in profiles, which Tierbook does not have" },
  sprandom: {
    cause: 'ages a flash drive in a way that is not modelled; give the device `state: steady` instead',
  },
  latency_target: {
    cause: 'makes fio search for a depth; remove it, and sweep `workload.options.iodepth` instead',
  },
  zonemode: { cause: 'is for a zoned drive, and no device model has zones', except: /^(none|strided)$/ },
  sg_write_mode: { cause: 'sends a command that no device model has', except: /^write$/ },
  write_mode: { cause: 'sends a command that no device model has', except: /^write$/ },
};

export const OPTION_NAMES = [
  ...new Set([
    ...[MODELLED, FLAGS, Object.keys(REFUSED), HARMLESS.filter((key) => !key.includes('*'))].flat(),
    ...ALIASES.keys(),
    ...NOT_MODELLED.keys(),
  ]),
];

export function canonicalName(written: string): string {
  const name = written.toLowerCase();
  return ALIASES.get(name) ?? name;
}

export const isKnown = (key: string): boolean => OPTION_NAMES.includes(key) || HARMLESS_PATTERN.test(key);

/** For an option that the job was translated without: whether it would have made no difference. */
export function changesNothing(key: string, value: string): boolean {
  if (HARMLESS_PATTERN.test(key)) return true;
  return NOT_MODELLED.has(key) ? [NOT_MODELLED.get(key), '0'].includes(value.toLowerCase()) : isKnown(key);
}
