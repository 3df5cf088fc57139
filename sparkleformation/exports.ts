import { template } from 'sparkleformation';

export default template('exports', { provider: 'terraform' }, (t) => {
  // This example has no schema of Google's provider to be checked against.
  t.metadata.sfn.suppress = ['unchecked'];
  t.terraform.requiredProviders.google = { source: 'hashicorp/google', version: '~> 6.0' };
  t.provider.google.project = t.ref('project');

  t.parameters.project.description = 'The Google Cloud project';
  t.parameters.regions = { type: 'CommaDelimitedList', description: 'Each gets a bucket', default: 'eu,us' };
  t.parameters.keepDays = { type: 'Number', description: 'How long an export is kept', default: 30, minValue: 1 };

  const buckets = t.resource('exports', 'google_storage_bucket', {
    forEach: t.ref('regions'),
    name: t.str`${t.ref('project')}-exports-${t.fn.each.key}`,
    location: t.fn.upper(t.fn.each.key),
    uniform_bucket_level_access: true,
    public_access_prevention: 'enforced',
    lifecycle_rule: [{ action: { type: 'Delete' }, condition: { age: t.ref('keepDays') } }],
  });
  buckets.lifecycle.preventDestroy = true;
  t.tags(buckets, { team: t.registry('team') });

  t.outputs.urls = { description: 'By region', value: t.attr(buckets, 'url') };
});
