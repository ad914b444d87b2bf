// The single generator is imported by path, because the package's root pulls in six more and Node's crypto.
declare module "seedrandom/lib/tychei.js" {
  interface State {
    a: number;
    b: number;
    c: number;
    d: number;
  }
  export default function tychei(
    seed: string,
    options: { state: true | State },
  ): { int32(): number; state(): State };
}
