# write STORE FORMAT FILE... | raw STORE NAMESPACE KEY...
require 'bio'

action, store, kind, *rest = ARGV
if action == 'write'
  indexer = Bio::FlatFileIndex::Indexer
  indexer.makeindexFlat(store, indexer::Parser.new(kind), {}, *rest)
else
  index = Bio::FlatFileIndex.open(store)
  rest.each { |key| index.search_namespaces(key, kind).each { |text| print text } }
end
