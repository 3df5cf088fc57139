import { randomBytes } from 'node:crypto';
import { SecretsManager } from '@aws-sdk/client-secrets-manager';
import { SSM } from '@aws-sdk/client-ssm';
import { describe, expect, it } from 'vitest';
import { allText, failure, setUp, taking } from '../../../stacks/support.js';

/** Fills Parameter Store and Secrets Manager through the SDK. */
export function storesAt(endpoint: string) {
  const [ssm, secrets] = [SSM, SecretsManager].map((Client) => new Client({ endpoint, region: 'us-east-1' }));
  return {
    putParameter: (Name, Value, Type = 'String') => ssm.putParameter({ Name, Value, Type, Overwrite: true }),
    createSecret: (Name, SecretString) => secrets.createSecret({ Name, SecretString }),
    rotate: (SecretId, SecretString) => secrets.putSecretValue({ SecretId, SecretString }),
  };
}

/** What the built-in lookups must do on any CloudFormation endpoint. */
export function lookupContract(title: string, start: () => Promise<string>) {
  async function prepared() {
    const endpoint = await start();
    const name = `looked-up-${randomBytes(4).toString('hex')}`;
    const stores = storesAt(endpoint);
    await stores.putParameter(`/${name}/image`, 'web:1');
    await stores.putParameter(`/${name}/image`, 'web:2');
    await stores.putParameter(`/${name}/token`, 'fern-2207', 'SecureString');
    await stores.createSecret(`${name}/db`, JSON.stringify({ user: 'admin', password: 'moss-4471' }));
    await stores.createSecret(`${name}/api`, 'reed-9035');
    const parameters = {
      Image: { lookup: 'ssm', name: `/${name}/image` },
      Previous: { lookup: 'ssm', name: `/${name}/image:1` },
      Token: { lookup: 'ssm', name: `/${name}/token` },
      Password: { lookup: 'secret', name: `${name}/db`, key: 'password' },
      Key: { lookup: 'secret', name: `${name}/api` },
    };
    const secret = { noEcho: true };
    const file = taking({
      image: {},
      previous: {},
      token: { ...secret, allowedValues: ['fern-2207'] },
      password: { ...secret, minLength: 9, maxLength: 9 },
      key: { ...secret, allowedPattern: 'reed-\\d+' },
    });
    const cloud = { region: 'us-east-1', endpoint };
    return { name, parameters, file, ...(await setUp({ location: 'cloud', locations: { cloud } })) };
  }

  describe(`lookups: ${title}`, () => {
    it('deploys a saved plan with values from both stores', async () => {
      const { name, parameters, file, stacks, open, folder } = await prepared();
      const plan = await stacks.plan(name, {
        file: taking({ image: {}, token: { noEcho: true } }),
        planName: 'one',
        parameters: { Image: parameters.Image, Token: parameters.Token },
      });
      expect(plan.parameters).toEqual([
        { name: 'Image', after: 'web:2', source: `lookup ssm '/${name}/image'` },
        { name: 'Token', after: '****', source: `lookup ssm '/${name}/token'` },
      ]);
      expect(allText(folder)).not.toContain('fern-2207');
      expect((await (await open()).realize(name)).outputs).toEqual({ ImageOut: 'web:2' });
      await stacks.destroy(name);

      const result = await stacks.create(name, { file, parameters });
      expect(result.outputs).toEqual({ ImageOut: 'web:2', PreviousOut: 'web:1' });
      expect(JSON.stringify(result)).not.toMatch(/moss-4471|reed-9035|fern-2207/);
      await stacks.destroy(name);
    });

    it('reports every missing value, and a secret for a parameter that is not one', async () => {
      const { name, parameters, file, stacks } = await prepared();
      const wrong = {
        Image: parameters.Token,
        Previous: { lookup: 'ssm', name: `/${name}/none` },
        Key: { lookup: 'secret', name: `${name}/none` },
      };
      const message = await failure(stacks.plan(name, { file, parameters: { ...parameters, ...wrong } }));
      expect(message).toContain("the parameter 'Image' is not secret");
      expect(message).toContain("failed for the parameter 'Previous': it does not exist in us-east-1");
      expect(message).toContain("failed for the parameter 'Key': it does not exist in us-east-1");
      expect(message).not.toContain('fern-2207');
    });
  });
}
