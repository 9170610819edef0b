import { EMPTY, HAND_SPLIT, HAND_WIRED } from './baselines.ts';
import { AWILIX, INVERSIFY, TSYRINGE } from './containers.ts';
import { NEST_ON_EXPRESS, NEST_STANDALONE } from './nest.ts';
import { HONO, MIDDY } from './routers.ts';
import { THAW } from './thaw.ts';

export const CONTENDERS = [
  EMPTY,
  HAND_WIRED,
  HAND_SPLIT,
  THAW,
  MIDDY,
  HONO,
  TSYRINGE,
  INVERSIFY,
  AWILIX,
  NEST_STANDALONE,
  NEST_ON_EXPRESS,
];
