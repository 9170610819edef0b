import { isDeepStrictEqual } from 'node:util';
import type { Template } from './framework.ts';

/**
 * A public function URL needs `lambda:InvokeFunction` beside `lambda:InvokeFunctionUrl`, which Serverless 3 leaves out.
 * https://docs.aws.amazon.com/lambda/latest/dg/urls-auth.html
 */
export function completeUrlPermission({ Resources }: Template, logicalId: string): void {
  const FunctionName = { 'Fn::GetAtt': [logicalId, 'Arn'] };
  const permissions = Object.values(Resources)
    .filter(({ Type }) => Type === 'AWS::Lambda::Permission')
    .map(({ Properties }) => Properties)
    .filter((properties) => isDeepStrictEqual(properties.FunctionName, FunctionName));
  const isPublic = permissions.some(({ FunctionUrlAuthType }) => FunctionUrlAuthType === 'NONE');
  if (!isPublic || permissions.some(({ InvokedViaFunctionUrl }) => InvokedViaFunctionUrl)) return;
  Resources[`${logicalId}PermissionViaUrl`] = {
    Type: 'AWS::Lambda::Permission',
    Properties: { FunctionName, Action: 'lambda:InvokeFunction', Principal: '*', InvokedViaFunctionUrl: true },
  };
}
