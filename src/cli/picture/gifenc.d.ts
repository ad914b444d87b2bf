// gifenc ships no types. Node loads its CommonJS build, so all of it hangs on the default export.
declare module "gifenc" {
  interface FrameOptions {
    palette?: number[][];
    delay?: number;
    transparent?: boolean;
    transparentIndex?: number;
    dispose?: number;
  }
  interface Encoder {
    writeFrame(indices: Uint8Array, width: number, height: number, options: FrameOptions): void;
    finish(): void;
    bytesView(): Uint8Array;
  }
  const gifenc: {
    GIFEncoder(): Encoder;
    quantize(pixels: Uint8Array, maxColors: number): number[][];
    nearestColorIndex(palette: number[][], color: number[]): number;
  };
  export default gifenc;
}
