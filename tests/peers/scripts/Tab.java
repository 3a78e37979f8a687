import java.io.*;
import java.util.*;
import org.biojava.bio.seq.*;
import org.biojava.bio.seq.db.*;
import org.biojava.bio.seq.io.*;

/** Takes commands on standard input, one a line: write STORE FORMAT FILE... | add STORE FILE | read STORE ID... */
public class Tab {
  public static void main(String[] none) throws Exception {
    // BioJava prints notes of its own to System.out.
    PrintStream out = System.out;
    System.setOut(System.err);
    for (Scanner lines = new Scanner(System.in); lines.hasNextLine();) {
      String[] words = lines.nextLine().split("\t");
      File store = new File(words[1]);
      boolean isNew = words[0].equals("write");
      IndexedSequenceDB db = new IndexedSequenceDB(isNew ? create(store, words[2]) : TabIndexStore.open(store));
      if (words[0].equals("read")) out.println(db.ids().size());
      for (int i = isNew ? 3 : 2; i < words.length; i++) {
        if (!words[0].equals("read")) db.addFile(new File(words[i]));
        else out.println(db.ids().contains(words[i]) ? db.getSequence(words[i]).seqString() : "absent");
      }
    }
  }

  static TabIndexStore create(File store, String format) throws Exception {
    boolean isDna = format.equals("embl") || format.equals("genbank");
    return new TabIndexStore(store, new File(store + ".tab"), "theirs",
      switch (format) {
        case "fasta" -> new FastaFormat();
        case "genbank" -> new GenbankFormat();
        default -> new EmblLikeFormat();
      },
      switch (format) {
        case "fasta" -> SeqIOTools.getFastaBuilderFactory();
        case "genbank" -> SeqIOTools.getGenbankBuilderFactory();
        case "embl" -> SeqIOTools.getEmblBuilderFactory();
        default -> SeqIOTools.getSwissprotBuilderFactory();
      },
      (isDna ? DNATools.getDNA() : ProteinTools.getTAlphabet()).getTokenization("token"));
  }
}
