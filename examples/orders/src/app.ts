import { Application } from 'thaw';

// This checkout has the AWS SDK for its tests, and the example has no use for it.
@Application({ excludeName: ['AwsAutoConfiguration'] })
export class Shop {}
