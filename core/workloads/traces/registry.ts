import { Registry } from '../../schema/structures';
import type { TraceFormat } from './format';
import { blkparse } from './formats/blkparse';
import { blktrace } from './formats/blktrace';
import { csv, headedFormats } from './formats/csv';
import { fioIolog } from './formats/fio-iolog';
import { ftrace } from './formats/ftrace';
import { ids, lirs } from './formats/ids';
import { lcs, oracleGeneral } from './formats/lcs';
import { ibmCos, metaCdn } from './formats/object-stores';
import { openCas } from './formats/open-cas';
import { procmon } from './formats/procmon';
import { keys32, keys64 } from './formats/raw-keys';
import { biosnoop, iosnoop } from './formats/snoop';
import { strace } from './formats/strace/strace';
import * as tabular from './formats/tabular';
import { vscsi } from './formats/vscsi';

export const traceFormats = new Registry<TraceFormat>('trace format', [
  csv,
  ids,
  tabular.msr,
  tabular.spc,
  tabular.alibaba,
  tabular.tencent,
  tabular.systor,
  tabular.fiu,
  tabular.mqsim,
  tabular.arc,
  lirs,
  vscsi,
  tabular.twitter,
  ...headedFormats,
  metaCdn,
  tabular.tencentPhoto,
  ibmCos,
  tabular.webcachesim,
  tabular.rocksdb,
  oracleGeneral,
  lcs,
  keys32,
  keys64,
  blkparse,
  blktrace,
  ftrace,
  biosnoop,
  iosnoop,
  openCas,
  procmon,
  fioIolog,
  tabular.fioLog,
  strace,
]);
