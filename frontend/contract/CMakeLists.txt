# A library of its own, so that its tests and fuzzer link no LLVM.
heapcheck_component(contract USES program)
heapcheck_embed(contract contract_prelude prelude.contracts)
