import { once } from "node:events";
import { createServer } from "node:net";
import { start, until } from "./batch.js";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A Redis on the loopback address that saves nothing, and ends with the test. */
export async function startRedis(port, ...options) {
  const redis = start("redis-server", ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", ...options]);
  await until(() => redis.stdout.includes("Ready to accept") || redis.isOver);
  if (redis.isOver) throw new Error(`redis-server did not start: ${redis.stdout}`);
  return redis;
}
