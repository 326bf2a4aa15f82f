import { Registry } from '../../schema/structures';
import type { TraceFormat } from './format';
import { blkparse } from './formats/blkparse';
import { csv } from './formats/csv';
import { fioIolog } from './formats/fio-iolog';
import { ids, lirs } from './formats/ids';
import { oracleGeneral } from './formats/oracle-general';
import { strace } from './formats/strace/strace';
import { alibaba, arc, mqsim, msr, spc, systor, tencent, twitter } from './formats/tabular';
import { vscsi } from './formats/vscsi';

export const traceFormats = new Registry<TraceFormat>('trace format', [
  csv,
  ids,
  msr,
  spc,
  alibaba,
  tencent,
  systor,
  twitter,
  mqsim,
  arc,
  lirs,
  blkparse,
  fioIolog,
  strace,
  vscsi,
  oracleGeneral,
]);
