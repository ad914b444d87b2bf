// With relative addresses, the built files work in any folder of any host.
export default { base: "./", worker: { format: "es" } };
