import { type Declared, isMap, type Service } from './framework.ts';
import { addFunctionResources, arnOfResource, logicalId } from './template.ts';

/**
 * A public function URL needs `lambda:InvokeFunction` beside `lambda:InvokeFunctionUrl`, which Serverless 3 leaves out.
 * A plugin is not told which framework runs it, and to allow it twice does no harm.
 * https://docs.aws.amazon.com/lambda/latest/dg/urls-auth.html
 */
export function completeUrlPermission(service: Service, declared: Declared): void {
  const { url } = declared.config;
  if (!url || (isMap(url) && url.authorizer)) return;
  const id = logicalId(declared.name, 'LambdaFunction');
  addFunctionResources(service, declared, {
    [`${id}PermissionViaUrl`]: {
      Type: 'AWS::Lambda::Permission',
      Properties: {
        FunctionName: arnOfResource(id),
        Action: 'lambda:InvokeFunction',
        Principal: '*',
        InvokedViaFunctionUrl: true,
      },
    },
  });
}
