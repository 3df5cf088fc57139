import {
  type Builder,
  dynamic,
  type Expression,
  type ResourceNode,
  type Target,
  type TextValue,
} from 'sparkleformation';
import { checkConfig, listing } from './shared.js';

const MAX_ZONES = 6;
/** Each tier has a fixed half of the range, so adding a zone renumbers no subnet. */
const BLOCKS = 16;

export interface ZonedVpcConfig {
  /** `10.0.0.0/16` if absent. */
  cidr?: TextValue;
  /** 1 to 6; 2 if absent. */
  zones?: number;
  /** The host bits of each subnet; 12, a /20, if absent. The range must hold 16 such subnets. */
  subnetBits?: number;
  /** How private subnets reach the internet. NAT gateways are billed by the hour, so `none` is the default. */
  nat?: 'none' | 'single' | 'per-zone';
}

export interface ZonedVpc {
  /** The VPC. */
  main: ResourceNode<'AWS::EC2::VPC'>;
  vpc: ResourceNode<'AWS::EC2::VPC'>;
  publicSubnetIds: Expression[];
  privateSubnetIds: Expression[];
}

export const zonedVpc = dynamic(
  'zoned_vpc',
  { description: 'A VPC with a public and a private subnet in each zone, and optional NAT' },
  listing((t, name, config: ZonedVpcConfig): ZonedVpc => {
    checkConfig(config, [], ['cidr', 'zones', 'subnetBits', 'nat']);
    const { cidr = '10.0.0.0/16', zones = 2, subnetBits = 12, nat = 'none' } = config;
    if (!Number.isInteger(zones) || zones < 1 || zones > MAX_ZONES)
      throw new Error(`zones is 1 to ${MAX_ZONES}, not ${zones}`);
    if (!['none', 'single', 'per-zone'].includes(nat))
      throw new Error(`nat is 'none', 'single' or 'per-zone', not '${nat}'`);

    const vpc = t.dynamic('ec2_vpc', name, { cidrBlock: cidr, enableDnsSupport: true, enableDnsHostnames: true });
    const vpcId = t.ref(vpc);
    const gateway = t.dynamic('ec2_internet_gateway', name);
    const attachment = t.dynamic('ec2_vpc_gateway_attachment', name, { vpcId, internetGatewayId: t.ref(gateway) });
    const publicRoutes = t.dynamic('ec2_route_table', `${name}_public`, { vpcId });
    const publicRoute = defaultRoute(t, `${name}_public`, publicRoutes, { gatewayId: t.ref(gateway) });
    t.dependsOn(publicRoute, attachment);

    function subnet(tier: string, zone: number, block: number, routes: Target, wayOut?: Target): Expression {
      const made = t.dynamic('ec2_subnet', `${name}_${tier}_${zone}`, {
        vpcId,
        availabilityZone: t.fn.select(zone, t.fn.getAZs()),
        cidrBlock: t.fn.select(block, t.fn.cidr(cidr, BLOCKS, subnetBits)),
      });
      // What is put in a subnet waits only for it. A public load balancer needs the gateway, and a container its image.
      if (wayOut) t.dependsOn(made, wayOut);
      const subnetId = t.ref(made);
      t.dynamic('ec2_subnet_route_table_association', `${name}_${tier}_${zone}`, {
        subnetId,
        routeTableId: t.ref(routes),
      });
      return subnetId;
    }

    const publicSubnetIds: Expression[] = [];
    const privateSubnetIds: Expression[] = [];
    let natGatewayId: Expression | undefined;
    for (let zone = 0; zone < zones; zone++) {
      const subnetId = subnet('public', zone, zone, publicRoutes, publicRoute);
      publicSubnetIds.push(subnetId);
      const privateRoutes = t.dynamic('ec2_route_table', `${name}_private_${zone}`, { vpcId });
      if (nat === 'per-zone' || (nat === 'single' && zone === 0)) {
        const address = t.dynamic('ec2_eip', `${name}_${zone}`, { domain: 'vpc' });
        t.dependsOn(address, attachment);
        natGatewayId = t.ref(
          t.dynamic('ec2_nat_gateway', `${name}_${zone}`, { subnetId, allocationId: t.attr(address, 'allocationId') }),
        );
      }
      const natRoute = natGatewayId && defaultRoute(t, `${name}_private_${zone}`, privateRoutes, { natGatewayId });
      privateSubnetIds.push(subnet('private', zone, BLOCKS / 2 + zone, privateRoutes, natRoute));
    }
    return { main: vpc, vpc, publicSubnetIds, privateSubnetIds };
  }),
);

function defaultRoute(
  t: Builder,
  name: string,
  routes: Target,
  target: { gatewayId: Expression } | { natGatewayId: Expression },
): Target {
  return t.dynamic('ec2_route', name, { routeTableId: t.ref(routes), destinationCidrBlock: '0.0.0.0/0', ...target });
}
