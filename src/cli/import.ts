import { Document, isMap, isScalar, visit } from "yaml";
import { escaped } from "../report/text.js";
import { scenarioOf } from "../scenario/load.js";
import { readFaultTree, type TreeOptions } from "../scenario/open-psa/read.js";
import { EXIT } from "./exit.js";
import { warn } from "./input.js";

export function importCommand(files: readonly string[], options: TreeOptions): number {
  const { document, warnings, atOneTime } = readFaultTree(files, options);
  // What is printed has passed the checks that reading it will make.
  scenarioOf(document, files[0], new Map(), []);
  warnings.forEach(warn);
  if (atOneTime.length > 0) {
    const events = `${atOneTime.length} ${atOneTime.length === 1 ? "event, marked in a comment, is" : "events, marked in comments, are"}`;
    warn(`${events} right at this mission time only; import again for another time or measure`);
  }

  const yaml = new Document(document.data, { aliasDuplicateObjects: false });
  yaml.commentBefore = " An Open-PSA fault tree. A block works while its gate's event has not occurred.";
  const marked = new Set(atOneTime);
  visit(yaml, {
    Pair(_, { key, value }, path) {
      // One line for each component and block.
      if (path.length !== 6 || !isMap(value) || !isScalar(key)) return;
      value.flow = true;
      if (marked.has(String(key.value))) value.comment = " at this mission time only";
    },
  });
  // YAML leaves these characters as they are, and a terminal would act on them.
  visit(yaml, {
    Scalar(_, node) {
      if (/[^\p{L}\p{N}\p{P}\p{S} ]/u.test(String(node.value))) node.type = "QUOTE_DOUBLE";
    },
  });
  process.stdout.write(yaml.toString({ lineWidth: 0 }).replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, escaped));
  return EXIT.fine;
}
