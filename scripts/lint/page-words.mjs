import { readFileSync } from "node:fs";

const ENGLISH = new URL("../../locales/en-US/page.json", import.meta.url);

/** The attributes that people read or hear, of elements and of the page's own components. */
const READ_ATTRIBUTES =
  /^(title|alt|label|placeholder|confirm|choices|aria-(label|description|placeholder|roledescription|valuetext))$/;
const LETTER = /\p{L}/u;
/** Outside JSX, a class or an id looks like a word, so only the start of a sentence tells. */
const SENTENCE = /^\s*\p{Lu}\p{Ll}* \p{Ll}/u;

/** Whether the value of `node` is shown as it is, through any choices and joins around it. */
function isShown(node) {
  const { parent } = node;
  switch (parent.type) {
    case "JSXElement":
    case "JSXFragment":
      return true;
    case "JSXAttribute":
      return READ_ATTRIBUTES.test(parent.name.name);
    case "JSXExpressionContainer":
    case "TemplateLiteral":
    case "LogicalExpression":
    case "ArrayExpression":
      return isShown(parent);
    case "ConditionalExpression":
      return node !== parent.test && isShown(parent);
    case "BinaryExpression":
      return parent.operator === "+" && isShown(parent);
    case "CallExpression":
      return parent.callee.name === "tell";
    default:
      return false;
  }
}

const keysIn = (node) =>
  node?.type === "ConditionalExpression"
    ? [node.consequent, node.alternate].flatMap(keysIn)
    : node?.type === "Literal"
      ? [node.value]
      : [];

/** An ESLint rule: the page's words come from `t`, and each placeholder gets its value, which tsc cannot see. */
export const pageWords = {
  create(context) {
    const english = JSON.parse(readFileSync(ENGLISH, "utf8"));

    function checkText(node, text) {
      if (typeof text === "string" && (SENTENCE.test(text) || (LETTER.test(text) && isShown(node))))
        context.report({
          node,
          message: `Move "${text.trim()}" to locales/en-US/page.json, and show it with t().`,
        });
    }

    function checkValues(node) {
      const [keys, values = { properties: [] }] = node.arguments;
      // Values that are not written out cannot be checked.
      if (!values.properties?.every(({ key }) => key)) return;
      const given = values.properties.map(({ key }) => key.name ?? key.value);
      for (const key of keysIn(keys))
        for (const name of new Set(JSON.stringify(english[key] ?? "").match(/(?<=\{)\w+(?=\})/g)))
          if (!given.includes(name))
            context.report({ node, message: `"${key}" needs a value for {${name}}.` });
    }

    return {
      "JSXText, Literal": (node) => checkText(node, node.value),
      TemplateElement: (node) => checkText(node, node.value.cooked),
      "CallExpression[callee.name='t']": checkValues,
      "CallExpression[callee.name='counted']": (node) =>
        context.report({
          node,
          message: "counted() speaks only English. Use t() with a key that has plural forms.",
        }),
    };
  },
};
