// Comunica on an in-memory RDF/JS store, behind the protocol of pytest-provbench's store `command`.
// Run it as: node adapter.cjs
"use strict";

const { createReadStream } = require("node:fs");
const { createInterface } = require("node:readline");
const { Readable } = require("node:stream");
const { buffer } = require("node:stream/consumers");
const { pipeline } = require("node:stream/promises");
const { QueryEngine } = require("@comunica/query-sparql-rdfjs");
const { version } = require("@comunica/query-sparql-rdfjs/package.json");
const { StreamParser } = require("n3");
const { RdfStore } = require("rdf-stores");

/** @typedef {{id: number, command: string, files: string[], text: string, union?: boolean, accept?: string}} Request */
/** @typedef {{status: string, answer?: Buffer} & Record<string, unknown>} Reply */

const OK = { status: "ok" };
/** @type {Record<string, string>} */
const MEDIA_TYPES = {
  bindings: "application/sparql-results+json", // Its XML writer does not escape carriage returns.
  boolean: "application/sparql-results+json",
  quads: "application/n-triples",
};
const engine = new QueryEngine();
let store = emptyStore();

/** Without indexes that end in the graph, each look-up in the union would visit every graph. */
function emptyStore() {
  const { options } = RdfStore.createDefault();
  const graphFirst = options.indexCombinations;
  const graphLast = graphFirst.map(([graph, ...triple]) => [...triple, graph]);
  return new RdfStore({ ...options, indexCombinations: [...graphFirst, ...graphLast] });
}

/** SERVICE and LOAD would fetch an IRI. */
const refuseToFetch = () => Promise.reject(new Error("this adapter fetches no IRI"));

function context(unionDefaultGraph = false) {
  return { sources: [store], unionDefaultGraph, fetch: refuseToFetch };
}

/** Comunica writes while it reads, so on the store's live streams an update may never end.
 * @type {import("@rdfjs/types").Store & Pick<typeof store, "countQuads">} */
const copyingStore = {
  match: (...pattern) => Readable.from(store.getQuads(...pattern)),
  countQuads: (...pattern) => store.countQuads(...pattern),
  import: (quads) => store.import(quads),
  remove: (quads) => store.remove(quads),
  removeMatches: (...pattern) => store.removeMatches(...pattern),
  deleteGraph: (graph) => store.deleteGraph(graph),
};

/** @param {string} text @returns {Promise<Reply>} */
async function parse(text) {
  try {
    await engine.explain(text, context(), "parsed");
    return OK;
  } catch (error) {
    return { status: "rejected", message: String(error) };
  }
}

/** @param {Request} request @returns {Promise<Reply>} */
async function carryOut({ command, files, text, union, accept }) {
  switch (command) {
    case "hello":
      return { ...OK, protocol: 1, version, capabilities: ["parse", "update", "union-default-graph"] };
    case "load":
      for (const file of files) {
        await pipeline(createReadStream(file), new StreamParser({ format: "N-Quads" }), async (quads) => {
          for await (const quad of quads) store.addQuad(/** @type {any} */ (quad));
        });
      }
      return OK;
    case "parse":
      return parse(text);
    case "query": {
      const result = await engine.query(text, context(union));
      const type = accept ?? MEDIA_TYPES[result.resultType];
      const { data } = await engine.resultToString(result, type);
      const answer = await buffer(data);
      return { ...OK, media_type: type, bytes: answer.length, answer };
    }
    case "update":
      await engine.queryVoid(text, { ...context(), sources: [copyingStore] });
      return OK;
    case "clear":
      store = emptyStore();
      return OK;
    case "stop":
      return OK;
    default:
      return { status: "unsupported", message: `unknown command ${command}` };
  }
}

/** Comunica has no class for syntax errors, so a text that failed is parsed again.
 * @param {Request} request @param {unknown} error @returns {Promise<Reply>} */
async function explainFailure({ text }, error) {
  const parsed = text === undefined ? OK : await parse(text);
  return parsed === OK ? { status: "error", message: String(error) } : parsed;
}

async function main() {
  for await (const line of createInterface({ input: process.stdin })) {
    /** @type {Request} */
    const request = JSON.parse(line);
    const start = performance.now();
    const { answer, ...reply } = await carryOut(request).catch((error) => explainFailure(request, error));
    const seconds = (performance.now() - start) / 1000;
    const head = Buffer.from(JSON.stringify({ id: request.id, seconds, ...reply }) + "\n");
    process.stdout.write(answer ? Buffer.concat([head, answer, Buffer.from("\n")]) : head);
    if (request.command === "stop") break;
  }
}

void main();
