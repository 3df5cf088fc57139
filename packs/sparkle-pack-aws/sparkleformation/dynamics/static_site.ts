import { type Builder, dynamic, type Expression, type Properties, type ResourceNode } from 'sparkleformation';
import { addAlias, certificateFor, type Domain } from './custom_domain.js';
import { type LoggedFunction, loggedFunction } from './logged_function.js';
import { type PrivateBucket, privateBucket } from './private_bucket.js';
import { checkConfig, digest, listing } from './shared.js';

/** The policies that CloudFront has in every account, and the zone of all its names. */
const CACHING_OPTIMIZED = '658327ea-f89d-4fab-a63d-7e88639e58f6';
const SECURITY_HEADERS = '67f7725c-6f97-4210-82d7-5512b31e9d03';
const CLOUDFRONT_ZONE = 'Z2FDTNDATAQYW2';

const PUBLISH_SECONDS = 900;
/** These are rarely meant for the public. A later line with `!` brings one back. */
const HIDDEN_FILES = ['.*', '!.well-known'];

export interface StaticSiteConfig {
  /** The folder to publish, relative to the file that inserts this dynamic. */
  source: string;
  /** What to leave out beside hidden files, written like the lines of a `.gitignore`. */
  exclude?: readonly string[];
  /** The page of each folder; `index.html` if absent. */
  index?: string;
  /** The page for an address that has none, such as `404.html`. */
  notFound?: string;
  /** Answers such an address with the index instead, for an application that routes in the browser. */
  singlePage?: boolean;
  /** CloudFront takes a certificate only from `us-east-1`. */
  domain?: Domain;
  /** Merged over the distribution's properties. */
  properties?: Properties<'AWS::CloudFront::Distribution'>;
}

export interface StaticSite {
  /** The distribution. */
  main: ResourceNode<'AWS::CloudFront::Distribution'>;
  distribution: ResourceNode<'AWS::CloudFront::Distribution'>;
  bucket: ResourceNode<'AWS::S3::Bucket'>;
  /** The function that copies the folder into the bucket. */
  publisher: ResourceNode<'AWS::Lambda::Function'>;
  /** With no slash at the end. */
  url: Expression;
  /** The name that a domain must point at. */
  dnsName: Expression;
}

export const staticSite = dynamic(
  'static_site',
  { description: 'A local folder, published from a private bucket behind CloudFront' },
  listing((t, name, config: StaticSiteConfig): StaticSite => {
    checkConfig(config, ['source'], ['exclude', 'index', 'notFound', 'singlePage', 'domain', 'properties']);
    const { domain, properties = {} } = config;
    const store = t.dynamic(privateBucket, name, { versioned: false });
    const distribution = addDistribution(t, name, config, store);
    const dnsName = t.attr(distribution, 'domainName');
    if (domain) {
      distribution.properties.distributionConfig({
        aliases: [domain.name],
        viewerCertificate: {
          acmCertificateArn: certificateFor(t, `${name}_site`, domain),
          sslSupportMethod: 'sni-only',
          minimumProtocolVersion: 'TLSv1.2_2021',
        },
      });
      if (domain.certificateArn === undefined) requireUsEast1(t, name);
      addAlias(t, `${name}_site`, domain, 'A', { dnsName, hostedZoneId: CLOUDFRONT_ZONE });
      addAlias(t, `${name}_site_ipv6`, domain, 'AAAA', { dnsName, hostedZoneId: CLOUDFRONT_ZONE });
    }
    distribution.properties(properties);
    const publisher = publish(t, name, config, store, distribution).lambda;
    const url = t.str`https://${domain?.name ?? dnsName}`;
    return { main: distribution, distribution, bucket: store.bucket, publisher, url, dnsName };
  }),
);

function addDistribution(
  t: Builder,
  name: string,
  config: StaticSiteConfig,
  { bucket, policy }: PrivateBucket,
): StaticSite['main'] {
  const { index = 'index.html', notFound, singlePage } = config;
  if (singlePage && notFound) throw new Error('the config takes singlePage or notFound, and not both');
  const fallback = singlePage ? index : notFound?.replace(/^\//, '');
  const control = t.dynamic('cloudfront_origin_access_control', name, {
    originAccessControlConfig: {
      // It must be unique in the account and at most 64 characters long, which the stack's name may not be.
      name: t.str`${t.fn.select(2, t.fn.split('/', t.fn.stackId))}-${digest(name)}`,
      originAccessControlOriginType: 's3',
      signingBehavior: 'always',
      signingProtocol: 'sigv4',
    },
  });
  const distribution = t.dynamic('cloudfront_distribution', name, {
    distributionConfig: {
      enabled: true,
      httpVersion: 'http2and3',
      ipv6Enabled: true,
      defaultRootObject: index,
      origins: [
        {
          id: 'bucket',
          domainName: t.attr(bucket, 'regionalDomainName'),
          originAccessControlId: t.attr(control, 'id'),
          s3OriginConfig: { originAccessIdentity: '' },
        },
      ],
      defaultCacheBehavior: {
        targetOriginId: 'bucket',
        viewerProtocolPolicy: 'redirect-to-https',
        compress: true,
        cachePolicyId: CACHING_OPTIMIZED,
        responseHeadersPolicyId: SECURITY_HEADERS,
      },
      // CloudFront may not list the bucket, so S3 answers 403 for what is not there.
      customErrorResponses: fallback
        ? [{ errorCode: 403, responseCode: singlePage ? 200 : 404, responsePagePath: `/${fallback}` }]
        : undefined,
    },
  });
  t.append(policy.properties.policyDocument.statement, {
    effect: 'Allow',
    principal: { service: 'cloudfront.amazonaws.com' },
    action: 's3:GetObject',
    resource: t.str`${t.attr(bucket, 'arn')}/*`,
    condition: { ArnEquals: { 'aws:SourceArn': arnOf(t, distribution) } },
  });
  return distribution;
}

function arnOf(t: Builder, distribution: StaticSite['main']): Expression {
  return t.str`arn:${t.fn.partition}:cloudfront::${t.fn.accountId}:distribution/${t.ref(distribution)}`;
}

/** Stops a deployment at once that CloudFront would refuse only after the certificate is issued. */
function requireUsEast1(t: Builder, name: string): void {
  t.rules[`${name}_certificate_region`].assertions = [
    {
      assert: t.fn.equals(t.fn.region, 'us-east-1'),
      assertDescription: `CloudFront takes certificates from us-east-1. Make one there, and give ${name} its certificateArn.`,
    },
  ];
}

/** CloudFormation cannot write objects, so a custom resource unpacks the uploaded folder into the bucket. */
function publish(
  t: Builder,
  name: string,
  config: StaticSiteConfig,
  { bucket }: PrivateBucket,
  distribution: StaticSite['main'],
): LoggedFunction {
  const { source, exclude = [], index = 'index.html' } = config;
  const archive = t.atCaller(() => t.asset(source, { exclude: [...HIDDEN_FILES, ...[exclude].flat()] }));
  const bucketArn = t.attr(bucket, 'arn');
  const publisher = t.dynamic(loggedFunction, `${name}_publisher`, {
    code: t.asset('../../functions/publish_site.py'),
    runtime: 'python3.14',
    handler: 'publish_site.handler',
    properties: { timeout: PUBLISH_SECONDS, memorySize: 1024, ephemeralStorage: { size: 2048 } },
    statements: [
      // With each archive's own key here, an update would race IAM.
      { effect: 'Allow', action: 's3:GetObject', resource: t.str`arn:${t.fn.partition}:s3:::${archive.bucket}/*.zip` },
      { effect: 'Allow', action: ['s3:ListBucket', 's3:ListBucketVersions'], resource: bucketArn },
      {
        effect: 'Allow',
        action: [
          's3:GetObject',
          's3:PutObject',
          's3:AbortMultipartUpload',
          's3:DeleteObject',
          's3:DeleteObjectVersion',
        ],
        resource: t.str`${bucketArn}/*`,
      },
      { effect: 'Allow', action: 'cloudfront:CreateInvalidation', resource: arnOf(t, distribution) },
    ],
  });
  const content = t.resource(`${name}_content`, 'Custom::SiteContent', {
    serviceToken: t.attr(publisher, 'arn'),
    serviceTimeout: PUBLISH_SECONDS + 60,
    sourceBucket: archive.bucket,
    sourceKey: archive.key,
    bucket: t.ref(bucket),
    distribution: t.ref(distribution),
    index,
  });
  // A bucket that is kept must not be emptied, whichever layer says so.
  t.defer(() => {
    for (const key of ['deletionPolicy', 'updateReplacePolicy'] as const)
      if (t.has(bucket[key])) content[key] = bucket[key];
  });
  return publisher;
}
