import type { Plugin } from '../../platform/plugin';
import { hasAnyMarker } from '../fields/marker';
import { deliver } from './deliver';

interface ToolResult {
  content?: { type: string; text?: string }[];
  isError?: boolean;
}

interface Tool {
  createHandler(...context: unknown[]): (...call: unknown[]) => Promise<ToolResult>;
}

interface McpService {
  registerTool(tool: Tool): void;
}

/** A tool gives its data twice: as an object, and as JSON in a block of text. */
async function deliverResult(plugin: Plugin, result: ToolResult): Promise<ToolResult> {
  // An error may quote the request, and a quoted article must not come back signed.
  if (!result?.content || result.isError) return result;
  const { content, ...data } = result;
  const deliverBlock = async (block: (typeof content)[number]) => {
    if (!hasAnyMarker(block.text)) return block;
    let parsed: unknown;
    try {
      parsed = JSON.parse(block.text);
    } catch {
      return deliver(plugin, block);
    }
    return { ...block, text: JSON.stringify(await deliver(plugin, parsed)) };
  };
  return {
    ...(await deliver(plugin, data)),
    content: await Promise.all(content.map(deliverBlock)),
  };
}

/** Strapi's MCP server writes straight to the socket, so its tools are wrapped as they register. */
export function deliverThroughMcp(plugin: Plugin): void {
  const mcp = (plugin.strapi as unknown as { ai?: { mcp?: McpService } }).ai?.mcp;
  if (!mcp?.registerTool) return;
  const registerTool = mcp.registerTool.bind(mcp);
  mcp.registerTool = (tool) =>
    registerTool({
      ...tool,
      createHandler(...context) {
        const handle = tool.createHandler(...context);
        return async (...call) => deliverResult(plugin, await handle(...call));
      },
    });
}
