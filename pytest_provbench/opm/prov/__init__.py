"""W3C PROV. We write PROV-O, and read it, PROV-JSON, PROV-XML and PROV-N.

- A role is `hadRole`, to a `Role` with an `rdfs:label`. A literal is read too, as is the last part
  of the role's IRI.
- The time of a use or a generation is `atTime`. `generated` and `generatedAtTime` are read too.
- Control starts and ends at the activity's `startedAtTime` and `endedAtTime`. `qualifiedStart` and
  `qualifiedEnd` are read too.
- A value is `value`, or `rdf:value` when read, and a label is `rdfs:label`.
- An annotation is a property with a literal. A node's further types are read as annotations.
- An account is a `Bundle` that is a `pb:Account`, and its members have `pb:account`. Each bundle or
  named graph is read as an account, unless one holds the whole file.
- For the rest we add `pb:overlaps`, `pb:refines`, `pb:persistentName`, `pb:error`, `pb:usedStar`,
  `pb:wasGeneratedByStar` and `pb:wasDerivedFromStar`.
"""
