// The part of Oracle's function kit that we call. The package ships no types.
declare module '@fnproject/fdk' {
  const fdk: {
    handle(
      handler: (body: string, context: { readonly deadline: Date | null }) => Promise<object>,
      options: { inputMode: 'string' },
    ): () => void;
  };
  export default fdk;
}
