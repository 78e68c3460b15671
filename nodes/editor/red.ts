/** The part of the editor's global API that the pack uses. */
export interface Editor {
  _(key: string): string;
  nodes: {
    eachNode(visit: (node: EditorNode) => void): void;
    eachLink(visit: (link: { source: EditorNode; target: EditorNode }) => void): void;
  };
  events: { on(event: string, listener: (value: never) => void): void };
  plugins: { registerPlugin(id: string, plugin: { onadd(): void; onremove(): void }): void };
  sidebar: { addTab(tab: object): void; removeTab(id: string): void };
}

export interface EditorNode {
  id: string;
  type: string;
  name?: string;
  /** Translates a key of the node's own catalogue. */
  _(key: string, options?: object): string;
  [setting: string]: unknown;
}

export const RED = (globalThis as unknown as { RED: Editor }).RED;

/** Through jQuery, which the editor has taught its address and access token. */
export const post = <Reply>(route: string, body: object): Promise<Reply> =>
  Promise.resolve(
    $.ajax({
      url: `pulse/${route}`,
      method: "POST",
      contentType: "application/json",
      data: JSON.stringify(body),
    }),
  );
