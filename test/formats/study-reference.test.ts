import { expect, test } from "vitest";
import { jsonSchema, referencePage } from "../support/study-reference.ts";

test("the JSON Schema and the reference page are those of the definition", async () => {
  await expect(`${JSON.stringify(jsonSchema())}\n`).toMatchFileSnapshot("../../docs/study.schema.json");
  await expect(referencePage()).toMatchFileSnapshot("../../docs/study-reference.md");
});
