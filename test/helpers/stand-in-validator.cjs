// Starts at once and finds nothing. It crashes on a template with the word `crashes`, and hangs on one with `hangs`.
// Given one with `reports`, its finding says which process it is in, and what the engine was made with.
// `touches FILE and` makes that file, to show that the check has begun.
const id = require.resolve('@aws/cloudformation-validate');

class CelEngine {
  constructor(config) {
    this.config = config;
  }

  validateTemplate(content) {
    const marker = /touches (.*?) and/.exec(content)?.[1];
    if (marker) require('node:fs').writeFileSync(marker, '');
    if (content.includes('crashes')) process.kill(process.pid, 'SIGKILL');
    if (content.includes('hangs')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    const message = JSON.stringify({ pid: process.pid, config: this.config, variables: Object.keys(process.env) });
    return { diagnostics: content.includes('reports') ? [{ ruleId: 'W0', severity: 'WARN', message }] : [] };
  }

  free() {}
}

if (process.title === 'sfn-validator') {
  require.cache[id] = { id, loaded: true, exports: { CelEngine, TemplateContent: String } };
}
