import browser from "../web/vitest.config.js";

export default { ...browser, test: { ...browser.test, include: ["test/examples/rapier.check.js"] } };
