import os

from mcp.server.fastmcp import FastMCP
from mcp.types import ToolAnnotations

# Stdout is the connection to the host: print to sys.stderr only.
server = FastMCP("my-server")


@server.tool(annotations=ToolAnnotations(readOnlyHint=True))
def greet(name: str) -> str:
    """Greet someone by name"""
    return f"{os.environ.get('GREETING', 'Hello')}, {name}!"


if __name__ == "__main__":
    server.run()
