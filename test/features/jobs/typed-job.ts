/** A job as a person might write it, with all that a rewrite would respell. */
export const TYPED = `# Mend the *roof*

Priority: High
* milestone: v1
paths: roof/**, {a,b}.js

It leaks, see [the photo](https://example.com/a_b_c.png).\t

\`\`\`sh
## Notes
status: 404
tar --hot
\`\`\`


## Acceptance criteria
* [ ] Tiles are **whole**
    - [ ] north
    - [ ] south
* [x] No <kbd>drips</kbd>

## Notes

1. Ask [Bob](mailto:bob@example.com)
   ~~~
   ladder *long*
   ~~~

## My links

<https://example.com/tar>
`;
