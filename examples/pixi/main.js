// The armies as one sprite among others in a PixiJS scene. Red follows the pointer.
import { createGame, loadMap } from "liquid-lockstep";
import { createRenderer } from "liquid-lockstep/render";
import { Application, BufferImageSource, Graphics, Sprite, Texture } from "pixi.js";

const SCALE = 2;
const node = "1001100110011001";

const map = await loadMap("arena");
const game = await createGame(map);
game.advance([
  { type: "register", node },
  { type: "add", node, cursor: "1001", color: "red" },
  { type: "add", node, cursor: "1002", color: "blue" },
]);

const renderer = createRenderer(map, { background: false, cursors: false });
const { width, height } = renderer;

/** A sprite that shows `pixels`, one a cell. */
function spriteOf(pixels) {
  const source = new BufferImageSource({ resource: pixels, width, height, format: "rgba8unorm" });
  return new Sprite(new Texture({ source }));
}

const [mapPixels, armyPixels] = [0, 1].map(() => new Uint8Array(width * height * 4));
renderer.drawMap(mapPixels);
const armies = spriteOf(armyPixels);
// This lies on the map and under the armies.
const flag = new Graphics().star(width / 2, height / 4, 5, 16).fill(0xffffff);

const app = new Application();
await app.init({ width: width * SCALE, height: height * SCALE });
document.body.append(app.canvas);
app.stage.scale.set(SCALE);
app.stage.addChild(spriteOf(mapPixels), flag, armies);

let commands = [];
app.stage.eventMode = "static";
app.stage.on("pointermove", (event) => {
  const { x, y } = event.getLocalPosition(app.stage);
  commands = [{ type: "set", node, cursor: "1001", x: Math.floor(x), y: Math.floor(y) }];
});

let roundsDue = 0;
app.ticker.add(({ deltaMS }) => {
  roundsDue += (deltaMS / 1000) * map.rules["rounds-per-sec"];
  for (; roundsDue >= 1; roundsDue--) game.advance(commands.splice(0));
  renderer.draw(game, armyPixels);
  armies.texture.source.update();
});
