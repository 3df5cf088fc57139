import { template } from 'sparkleformation';

// Heat makes these resources by itself, so the template also runs on the engine that scripts/heat/engine.py serves.
export default template('sandbox', { provider: 'heat' }, (t) => {
  t.parameters.stage = { description: 'Deployment stage', default: 'dev', allowedValues: ['dev', 'prod'] };
  t.parameters.idLength = { type: 'Number', description: 'A change makes a new ID', default: 6, minValue: 4 };
  t.conditions.isProduction = t.fn.equals(t.ref('stage'), 'prod');

  const id = t.dynamic('random_string', 'id', {
    length: t.ref('idLength'),
    characterClasses: [{ class: 'lowercase' }],
  });
  const host = t.dynamic('heat_value', 'host', { value: t.str`${t.registry('team')}-${t.attr(id, 'value')}` });

  t.outputs.url.value = t.fn.makeUrl({ scheme: t.fn.if('isProduction', 'https', 'http'), host: t.attr(host, 'value') });
});
