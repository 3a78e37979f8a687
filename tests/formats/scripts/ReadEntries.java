import java.io.*;
import org.biojava.bio.seq.Sequence;
import org.biojavax.bio.seq.*;

/** Reads lines of "path, format, alphabet". Prints for each file its entry's name, residues and number of features, or the error. */
public class ReadEntries {
  static RichSequenceIterator open(BufferedReader in, String format, boolean protein) {
    switch (format) {
      case "genbank":
        return protein ? RichSequence.IOTools.readGenbankProtein(in, null) : RichSequence.IOTools.readGenbankDNA(in, null);
      case "embl":
        return protein ? RichSequence.IOTools.readEMBLProtein(in, null) : RichSequence.IOTools.readEMBLDNA(in, null);
      case "insdseq":
        return protein ? RichSequence.IOTools.readINSDseqProtein(in, null) : RichSequence.IOTools.readINSDseqDNA(in, null);
      case "uniprot-xml":
        return RichSequence.IOTools.readUniProtXML(in, null);
      default:
        return RichSequence.IOTools.readUniProt(in, null);
    }
  }

  public static void main(String[] args) throws IOException {
    BufferedReader jobs = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = jobs.readLine()) != null;) {
      String[] job = line.split("\t");
      try (BufferedReader in = new BufferedReader(new FileReader(job[0]))) {
        Sequence entry = open(in, job[1], job[2].equals("protein")).nextRichSequence();
        System.out.println(job[0] + "\t" + entry.getName() + "\t" + entry.seqString() + "\t" + entry.countFeatures());
      } catch (Throwable error) {
        while (error.getCause() != null) error = error.getCause();
        System.out.println(job[0] + "\t!" + String.valueOf(error).replaceAll("\\s+", " "));
      }
    }
  }
}
