import java.io.*;
import java.nio.file.*;
import java.util.*;
import org.biojava.bio.program.indexdb.*;
import org.biojava.bio.seq.db.flat.FlatSequenceDB;
import org.biojava.bio.seq.io.SeqIOConstants;

/** write STORE FORMAT FILE... | parse STORE ID... | raw STORE NAMESPACE KEY... */
public class Peer {
  public static void main(String[] args) throws Exception {
    // BioJava prints notes of its own to System.out.
    PrintStream out = System.out;
    System.setOut(System.err);
    File store = new File(args[1]);
    if (args[0].equals("write")) {
      File[] files = Arrays.stream(args).skip(3).map(File::new).toArray(File[]::new);
      switch (args[2]) {
        case "fasta" -> IndexTools.indexFasta("db", store, files, SeqIOConstants.AA);
        case "swiss" -> IndexTools.indexSwissprot("db", store, files);
        case "embl" -> IndexTools.indexEmbl("db", store, files, SeqIOConstants.DNA);
        default -> IndexTools.indexGenbank("db", store, files, SeqIOConstants.DNA);
      }
    } else if (args[0].equals("parse")) {
      FlatSequenceDB db = new FlatSequenceDB(args[1], "db");
      // The tab stops BioJava from matching by prefix.
      for (int i = 2; i < args.length; i++) out.println(db.getSequence(args[i] + "\t").seqString());
    } else {
      BioStore index = new BioStore(store, false);
      for (int i = 3; i < args.length; i++) {
        for (Object found : index.get(args[i] + "\t", args[2])) {
          var record = (org.biojava.bio.program.indexdb.Record) found;
          byte[] data = Files.readAllBytes(record.getFile().getFile().toPath());
          out.write(data, (int) record.getOffset(), record.getLength());
        }
      }
      out.flush();
    }
  }
}
