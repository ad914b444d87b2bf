// Runs one topic for main.mjs. A topic's default export takes a function to which it reports its figures.
const { default: run } = await import(`./${process.argv[2]}.mjs`);
await run((figure) => process.send(figure));
process.disconnect();
