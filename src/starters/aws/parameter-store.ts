import { GetParametersCommand, type SSMClient } from '@aws-sdk/client-ssm';
import { ConditionalOnPackage, SecretPrefix, type SecretSource } from 'thaw';
import { inBatches } from './batches.ts';

/** https://docs.aws.amazon.com/systems-manager/latest/APIReference/API_GetParameters.html */
const MOST_NAMES = 10;

@SecretPrefix('ssm')
@ConditionalOnPackage('@aws-sdk/client-ssm')
export class ParameterStoreSource implements SecretSource {
  constructor(private readonly client: SSMClient) {}

  fetch(names: string[]): Promise<Map<string, string>> {
    return inBatches(names, MOST_NAMES, async (Names) => {
      const { Parameters = [] } = await this.client.send(new GetParametersCommand({ Names, WithDecryption: true }));
      // One may have been asked for by its name or its ARN, and with a version or a label.
      return Parameters.flatMap(({ Name, ARN, Selector = '', Value = '' }): [string, string][] => [
        [`${Name}${Selector}`, Value],
        [`${ARN}${Selector}`, Value],
      ]);
    });
  }
}
