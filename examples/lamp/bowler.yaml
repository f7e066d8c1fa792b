# A machine with the one provider of provider.ts.
providers:
  - id: desk
    command: node
    args: [provider.js]
