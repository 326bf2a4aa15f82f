// Stands in for VS Code's native logger, which the tests do not compile. Without one, every output channel stays empty.
/* global exports, process */
const { appendFileSync, mkdirSync } = process.getBuiltinModule('node:fs');
const { dirname } = process.getBuiltinModule('node:path');

const nothing = () => undefined;

exports.setFlushOn = nothing;

exports.createAsyncRotatingLogger = async (_, path) => {
  mkdirSync(dirname(path), { recursive: true });
  let isRaw = false;
  const at = (level) => (text) => {
    const time = new Date().toISOString().replace('T', ' ').slice(0, -1);
    appendFileSync(path, isRaw ? text : `${time} [${level}] ${text}\n`);
  };
  return {
    trace: at('trace'),
    debug: at('debug'),
    info: at('info'),
    warn: at('warning'),
    error: at('error'),
    clearFormatters: () => (isRaw = true),
    setPattern: nothing,
    setLevel: nothing,
    flush: nothing,
    drop: nothing,
  };
};
