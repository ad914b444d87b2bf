// Compiles the SIMD kernel and embeds it in a TypeScript module.
